// What the console does by itself: it settles unfinished deployments and looks for drift.
import type { Server } from '@/lib/store/generated/client';
import type { Caller } from '../caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { addressOfServer } from './addresses';
import { settleWrites } from './disk';
import { postponeSettling } from './revert';
import { inspect } from './server-config';
import { consoleCaller, UNFINISHED, withSite } from './site';
import { ifIdle } from './turns';

const INTERVAL_MS = 60_000;
const NEEDS_BIND = 'No bind is saved, so an administrator must bind and open the server’s Deployments.';

async function visit(caller: Caller, server: Server): Promise<void> {
  const { db } = caller.context;
  const followed = await db.instance.findMany({
    where: {
      addresses: { some: { address: addressOfServer(server) } },
      OR: [{ workspaceId: { not: null } }, { deployments: { some: { state: { in: UNFINISHED } } } }],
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

export async function visitServers(context: Context): Promise<void> {
  const caller = consoleCaller(context);
  await settleWrites(caller);
  await Promise.all((await context.db.server.findMany()).map((server) => visit(caller, server)));
}

/** Returns the function that stops it, which also takes back the deployments that are under way. */
export function startWatching(context: Context): () => Promise<void> {
  let round = Promise.resolve();
  const look = (): void => {
    round = visitServers(context).catch((err: unknown) =>
      context.log.error({ err }, 'A server was not checked'),
    );
  };
  const timer = setInterval(look, INTERVAL_MS).unref();
  look();
  return async () => {
    clearInterval(timer);
    const running = [...context.servers.deployments.values()];
    for (const deployment of running) deployment.stop();
    await Promise.all([round, ...running.map(({ ended }) => ended)]);
  };
}
