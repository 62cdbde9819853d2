import { type Gauge, OPERATIONS, type Sample, type Total } from '@/lib/monitor/types';
import type { Connection } from '../connection/connection';
import { searchIfAllowed } from '../connection/if-allowed';
import { textOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';
import { MONITOR, numberOf, timeOf } from './monitor-tree';

type Source<Name> = readonly [name: Name, rdns: string, attribute: string];

const TOTALS: readonly Source<Total>[] = [
  ...OPERATIONS.map((name) => [name, `cn=${name},cn=Operations`, 'monitorOpCompleted'] as const),
  ['connectionsOpened', 'cn=Total,cn=Connections', 'monitorCounter'],
  ['bytesSent', 'cn=Bytes,cn=Statistics', 'monitorCounter'],
];

const GAUGES: readonly Source<Gauge>[] = [
  ['connections', 'cn=Current,cn=Connections', 'monitorCounter'],
  ['threadsMax', 'cn=Max,cn=Threads', 'monitoredInfo'],
  ['threadsActive', 'cn=Active,cn=Threads', 'monitoredInfo'],
  ['threadsPending', 'cn=Pending,cn=Threads', 'monitoredInfo'],
  ['readWaiters', 'cn=Read,cn=Waiters', 'monitorCounter'],
  ['writeWaiters', 'cn=Write,cn=Waiters', 'monitorCounter'],
];

const NAMES = [
  ...OPERATIONS,
  'Total',
  'Current',
  'Bytes',
  'Max',
  'Active',
  'Pending',
  'Read',
  'Write',
  'Start',
  'Uptime',
  'Monitor',
];

export interface Counters {
  readonly sample: Sample;
  readonly version?: string;
  readonly uptimeSeconds?: number;
  readonly isCutOff: boolean;
}

/** Reads the counters in one search, so that monitoring barely adds to them. Undefined if no monitor can be read. */
export async function readCounters(connection: Connection): Promise<Counters | undefined> {
  const { entries, cutOff } = await searchIfAllowed(connection, {
    base: MONITOR,
    scope: 'sub',
    filter: { kind: 'or', filters: NAMES.map((value) => ({ kind: 'equality', attribute: 'cn', value })) },
    attributes: ['monitorOpCompleted', 'monitorCounter', 'monitoredInfo', 'monitorTimestamp'],
  });
  if (entries.length === 0) return undefined;
  const byDn = new Map(entries.map((entry) => [entry.dn.toLowerCase(), entry]));
  const entryAt = (...rdns: string[]): RawEntry | undefined =>
    byDn.get([...rdns, MONITOR].join().toLowerCase());
  const collect = <Name extends string>(sources: readonly Source<Name>[]): Partial<Record<Name, number>> => {
    const values: Partial<Record<Name, number>> = {};
    for (const [name, rdns, attribute] of sources) values[name] = numberOf(entryAt(rdns), attribute);
    return values;
  };
  const startedAt = timeOf(entryAt('cn=Start,cn=Time'), 'monitorTimestamp');
  return {
    sample: { at: Date.now(), startedAt, totals: collect(TOTALS), gauges: collect(GAUGES) },
    version: /slapd (\S+)/.exec(textOf(entryAt(), 'monitoredInfo') ?? '')?.[1],
    uptimeSeconds: numberOf(entryAt('cn=Uptime,cn=Time'), 'monitoredInfo'),
    isCutOff: cutOff !== undefined,
  };
}
