// One deployment at a time for each server, across processes.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Unlock } from '@/lib/store/lock';
import { ServiceError } from '../../errors';
import type { ConnectedSlapd } from '../connected-slapd';

const MAX_WAIT_MS = 20_000;
const POLL_MS = 100;

async function unlockAfter<T>(unlock: Unlock, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } finally {
    unlock();
  }
}

async function acquireLock({ caller, instanceId, name }: ConnectedSlapd, lock: string): Promise<Unlock> {
  const { db, tryLock } = caller.context;
  const deadline = Date.now() + MAX_WAIT_MS;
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

/**
 * Waits for the server's lock. While it is held, any other unfinished deployment to the server has lost its
 * process.
 */
export async function withServerLock<T>(slapd: ConnectedSlapd, work: () => Promise<T>): Promise<T> {
  return unlockAfter(await acquireLock(slapd, slapd.instanceId), work);
}

/** Runs `work` under the server's lock, or does nothing if the lock is taken. */
export async function ifServerUnlocked(
  slapd: Pick<ConnectedSlapd, 'caller' | 'instanceId'>,
  work: () => Promise<unknown>,
): Promise<void> {
  const unlock = await slapd.caller.context.tryLock(slapd.instanceId);
  if (unlock) await unlockAfter(unlock, work);
}

/**
 * Locks cn=config by its entryUUID, which also excludes a writer that reached the same server by another
 * address.
 */
export async function withWriteLock<T>(slapd: ConnectedSlapd, work: () => Promise<T>): Promise<T> {
  return unlockAfter(await acquireLock(slapd, `cn=config ${slapd.configId || slapd.instanceId}`), work);
}
