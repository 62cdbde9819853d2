// One deployment at a time for each server, across processes.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Unlock } from '@/lib/store/lock';
import { ServiceError } from '../../errors';
import type { Site } from '../site';

const PATIENCE_MS = 20_000;
const POLL_MS = 100;

async function holding<T>(unlock: Unlock, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } finally {
    unlock();
  }
}

async function waitFor({ caller, instanceId, name }: Site, lock: string): Promise<Unlock> {
  const { db, tryLock } = caller.context;
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const unlock = await tryLock(lock);
    if (unlock) return unlock;
    const awaited = await db.deployment.findFirst({
      where: { instanceId, state: 'unconfirmed' },
      select: { id: true, author: true },
    });
    if (awaited && lock === instanceId)
      throw new ServiceError(
        'conflict',
        `Deployment ${awaited.id} by ${awaited.author} awaits confirmation on ${name}. Keep or revert it first.`,
      );
    if (Date.now() > deadline)
      throw new ServiceError('conflict', `Another deployment to ${name} is running. Try again when it ends.`);
    await sleep(POLL_MS);
  }
}

/** While this runs, any other unfinished deployment to the server has lost its process. */
export async function inTurn<T>(site: Site, work: () => Promise<T>): Promise<T> {
  return holding(await waitFor(site, site.instanceId), work);
}

/** The same, but it does nothing while a deployment runs. */
export async function ifIdle(
  site: Pick<Site, 'caller' | 'instanceId'>,
  work: () => Promise<unknown>,
): Promise<void> {
  const unlock = await site.caller.context.tryLock(site.instanceId);
  if (unlock) await holding(unlock, work);
}

/** Also keeps out a writer who came by an address that is not yet known to be this server's. */
export async function whileWriting<T>(site: Site, work: () => Promise<T>): Promise<T> {
  return holding(await waitFor(site, `cn=config ${site.configId || site.instanceId}`), work);
}
