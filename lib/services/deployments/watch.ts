// Background work: recovers unfinished deployments and checks for drift.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from '@/lib/store/generated/client';
import type { Caller } from '../auth/caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { addressOfServer } from './addresses';
import { consoleCaller, UNFINISHED, withConnectedSlapd } from './connected-slapd';
import { markInterruptedWrites } from './disk/disk';
import { ifServerUnlocked } from './run/lock';
import { postponeRecovery } from './run/recover';
import { refreshConfigStatus } from './server-config/server-config';

const RECOVERY_INTERVAL_MS = 10_000;
const DRIFT_INTERVAL_MS = 60_000;
/** A check only reads unless it starts a recovery, so a shutdown need not wait for a server that does not answer. */
const STOP_GRACE_MS = 1000;
const NEEDS_BIND = 'No bind is saved, so an administrator must bind and open the server’s Deployments.';

async function checkServer(caller: Caller, server: Server, checksDrift: boolean): Promise<void> {
  const { db, servers } = caller.context;
  const isOrphaned = { state: { in: UNFINISHED }, id: { notIn: [...servers.deployments.keys()] } };
  const followed = await db.instance.findMany({
    where: {
      addresses: { some: { address: addressOfServer(server) } },
      OR: [{ deployments: { some: isOrphaned } }, ...(checksDrift ? [{ workspaceId: { not: null } }] : [])],
    },
    select: { id: true },
  });
  if (followed.length === 0) return;
  await withConnectedSlapd(caller, server.id, {}, refreshConfigStatus).catch(async (error: unknown) => {
    if (!(error instanceof ServiceError)) throw error;
    const reason = error.code === 'bind-needed' ? NEEDS_BIND : error.message;
    for (const { id: instanceId } of followed)
      await ifServerUnlocked({ caller, instanceId }, () => postponeRecovery(db, instanceId, reason));
  });
}

export async function checkServers(context: Context, { checksDrift = true } = {}): Promise<void> {
  const caller = consoleCaller(context);
  await markInterruptedWrites(caller);
  await Promise.all(
    (await context.db.server.findMany()).map((server) => checkServer(caller, server, checksDrift)),
  );
}

/** Returns the function that stops watching, which also reverts the deployments that are under way. */
export function startWatching(context: Context): () => Promise<void> {
  const { deployments, recoveries, stopping } = context.servers;
  let round = Promise.resolve();
  let count = 0;
  const startRound = (): void => {
    const checksDrift = (count++ * RECOVERY_INTERVAL_MS) % DRIFT_INTERVAL_MS === 0;
    round = checkServers(context, { checksDrift }).catch((err: unknown) =>
      context.log.error({ err }, 'A server was not checked'),
    );
  };
  const timer = setInterval(startRound, RECOVERY_INTERVAL_MS).unref();
  startRound();
  return async () => {
    clearInterval(timer);
    stopping.abort(new Error('The console was told to stop.'));
    await Promise.race([round, sleep(STOP_GRACE_MS, undefined, { ref: false })]);
    while (deployments.size + recoveries.size > 0)
      await Promise.allSettled([...recoveries, ...[...deployments.values()].map(({ ended }) => ended)]);
  };
}
