import { setTimeout as sleep } from 'node:timers/promises';

export const MAX_WAIT_MS = 30_000;
const POLL_MS = 2;
const BUSY = 'the store is busy';

/** Repeats `attempt` until it gives something. SQLite's own waiting would stop the whole process. */
export async function waitFor<T>(
  attempt: () => Promise<T | false | undefined>,
  deadline: number,
): Promise<T> {
  for (;;) {
    const result = await attempt();
    if (result) return result;
    if (Date.now() > deadline)
      throw new Error(`${BUSY}: another process keeps it locked. End that process, then try again.`);
    await sleep(POLL_MS);
  }
}

/** Prisma passes an error on only as text. */
export function isStoreBusy(error: unknown): boolean {
  return error instanceof Error && error.message.includes(BUSY);
}
