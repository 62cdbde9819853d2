import * as z from 'zod';
import { HISTORY_HOURS, HISTORY_INTERVAL_MS, type Sample } from '@/lib/monitor/types';
import { readCounters } from '@/lib/slapd/monitor/counters';
import { type Caller, hostCaller } from '../auth/caller';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { getServer, listServers } from '../servers/servers';

export const historyQuery = z.object({
  hours: z.coerce.number<number>().positive().max(HISTORY_HOURS).default(HISTORY_HOURS),
});

function hoursAgo(hours: number): Date {
  return new Date(Date.now() - hours * 3_600_000);
}

/**
 * The samples were read with the saved bind, so only roles that may use that bind see them. The server need
 * not be up.
 */
export async function getMonitorHistory(
  caller: Caller,
  serverId: string,
  { hours }: z.infer<typeof historyQuery>,
): Promise<{ samples: Sample[] }> {
  if ((await getServer(caller, serverId)).bindMode !== 'saved')
    throw new ServiceError(
      'forbidden',
      'History is kept only for a saved bind, and shown to the roles that may use it.',
    );
  const rows = await caller.context.db.monitorSample.findMany({
    where: { serverId, takenAt: { gte: hoursAgo(hours) } },
    orderBy: { takenAt: 'asc' },
  });
  return { samples: rows.map(({ data }) => JSON.parse(data) as Sample) };
}

async function sampleServer(caller: Caller, serverId: string): Promise<void> {
  const counters = await withConnection(caller, serverId, {}, readCounters).catch((error: unknown) => {
    // A server that is down leaves a gap in its charts.
    if (!(error instanceof ServiceError)) throw error;
  });
  if (!counters) return;
  const { sample } = counters;
  await caller.context.db.monitorSample.create({
    data: { serverId, takenAt: new Date(sample.at), data: JSON.stringify(sample) },
  });
}

/** Stores one sample of each server with a saved bind, and drops those that are too old. */
export async function sampleServers(context: Context): Promise<void> {
  const caller = hostCaller(context);
  await context.db.monitorSample.deleteMany({ where: { takenAt: { lt: hoursAgo(HISTORY_HOURS) } } });
  const saved = (await listServers(caller)).filter(({ bindMode }) => bindMode === 'saved');
  await Promise.all(saved.map(({ id }) => sampleServer(caller, id)));
}

/** Returns the function that stops it. */
export function startSampling(context: Context): () => void {
  const sample = (): void => {
    sampleServers(context).catch((error: unknown) =>
      context.log.error({ err: error }, 'A monitor sample was not stored'),
    );
  };
  const timer = setInterval(sample, HISTORY_INTERVAL_MS).unref();
  sample();
  return () => clearInterval(timer);
}
