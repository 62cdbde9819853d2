// What the console does by itself: it settles unfinished deployments and looks for drift.
import { setTimeout as sleep } from 'node:timers/promises';
import type { Server } from '@/lib/store/generated/client';
import type { Caller } from '../auth/caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { addressOfServer } from './addresses';
import { settleWrites } from './disk/disk';
import { inspect } from './server-config/server-config';
import { postponeSettling } from './run/settle';
import { consoleCaller, UNFINISHED, withSite } from './site';
import { ifIdle } from './run/lock';

const SETTLE_INTERVAL_MS = 10_000;
const DRIFT_INTERVAL_MS = 60_000;
/** A visit only reads until it settles something, so a stop need not wait for a silent server. */
const VISIT_GRACE_MS = 1000;
const NEEDS_BIND = 'No bind is saved, so an administrator must bind and open the server’s Deployments.';

async function visit(caller: Caller, server: Server, seeksDrift: boolean): Promise<void> {
  const { db, servers } = caller.context;
  const isLeft = { state: { in: UNFINISHED }, id: { notIn: [...servers.deployments.keys()] } };
  const followed = await db.instance.findMany({
    where: {
      addresses: { some: { address: addressOfServer(server) } },
      OR: [{ deployments: { some: isLeft } }, ...(seeksDrift ? [{ workspaceId: { not: null } }] : [])],
    },
    select: { id: true },
  });
  if (followed.length === 0) return;
  await withSite(caller, server.id, {}, inspect).catch(async (error: unknown) => {
    if (!(error instanceof ServiceError)) throw error;
    const obstacle = error.code === 'bind-needed' ? NEEDS_BIND : error.message;
    for (const { id: instanceId } of followed)
      await ifIdle({ caller, instanceId }, () => postponeSettling(db, instanceId, obstacle));
  });
}

export async function visitServers(context: Context, { seeksDrift = true } = {}): Promise<void> {
  const caller = consoleCaller(context);
  await settleWrites(caller);
  await Promise.all((await context.db.server.findMany()).map((server) => visit(caller, server, seeksDrift)));
}

/** Returns the function that stops it, which also takes back the deployments that are under way. */
export function startWatching(context: Context): () => Promise<void> {
  const { deployments, settling, stopping } = context.servers;
  let round = Promise.resolve();
  let count = 0;
  const look = (): void => {
    const seeksDrift = (count++ * SETTLE_INTERVAL_MS) % DRIFT_INTERVAL_MS === 0;
    round = visitServers(context, { seeksDrift }).catch((err: unknown) =>
      context.log.error({ err }, 'A server was not checked'),
    );
  };
  const timer = setInterval(look, SETTLE_INTERVAL_MS).unref();
  look();
  return async () => {
    clearInterval(timer);
    stopping.abort(new Error('The console was told to stop.'));
    await Promise.race([round, sleep(VISIT_GRACE_MS, undefined, { ref: false })]);
    while (deployments.size + settling.size > 0)
      await Promise.allSettled([...settling, ...[...deployments.values()].map(({ ended }) => ended)]);
  };
}
