import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import { timeToMillis } from '@/lib/ldap/matching/time';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { toByteString } from '@/lib/ldap/value';
import { BOOKKEEPING } from '@/lib/traffic/accesslog/accesslog-change';
import type { Connection } from '../connection/connection';
import { readIfAllowed } from '../connection/if-allowed';
import { textOf, valuesOf } from '../connection/raw-entry';
import type { CutOff, RawEntry } from '../connection/types';

const MAX_EVENTS = 100;
const EVENT_ATTRIBUTES = ['reqStart', 'reqType', 'reqAuthzID', 'reqMod', 'reqResult', 'reqNewRDN'];

export interface EntryEvent {
  readonly at: string;
  /** Empty for anonymous. */
  readonly by: string;
  /** `add`, `modify`, `modrdn` or `delete`. */
  readonly type: string;
  /** Names only: the log holds values that the entry's own rules may hide. */
  readonly attributes: readonly string[];
  readonly newRdn?: string;
  readonly result: number;
}

export interface EntryHistory {
  readonly log: string;
  readonly isReadable: boolean;
  /** The newest first. */
  readonly events: readonly EntryEvent[];
  /** With `requested` the oldest events are missing; with a server limit, the newest. */
  readonly cutOff?: CutOff;
}

/**
 * The DN of the access log that covers an entry. The overlay puts it in `auditContext` on the database's suffix
 * entry.
 */
async function findLog(connection: Connection, dn: string): Promise<string | undefined> {
  const rdns = valueOrThrow(parseDn(dn));
  const tops = await Promise.all(
    rdns.map((_, at) => readIfAllowed(connection, formatDn(rdns.slice(at)), ['auditContext'])),
  );
  return tops.map((top) => textOf(top, 'auditContext')).find((log) => log !== undefined);
}

function toEvent(record: RawEntry): EntryEvent {
  const names = valuesOf(record, 'reqMod').map((change) => toByteString(change).replace(/:.*/s, ''));
  return {
    at: new Date(timeToMillis(textOf(record, 'reqStart') ?? '') ?? 0).toISOString(),
    by: textOf(record, 'reqAuthzID') ?? '',
    type: textOf(record, 'reqType') ?? '',
    attributes: [...new Set(names)].filter((name) => name !== '' && !BOOKKEEPING.test(name)),
    newRdn: textOf(record, 'reqNewRDN'),
    result: Number(textOf(record, 'reqResult') ?? 0),
  };
}

/** Who changed an entry and when, under its earlier names too. Undefined where no access log covers it. */
export async function readEntryHistory(
  connection: Connection,
  dn: string,
): Promise<EntryHistory | undefined> {
  const [log, entry] = await Promise.all([
    findLog(connection, dn),
    readIfAllowed(connection, dn, ['entryUUID']),
  ]);
  if (log === undefined) return undefined;
  if (!(await readIfAllowed(connection, log, ['1.1']))) return { log, isReadable: false, events: [] };
  const uuid = textOf(entry, 'entryUUID');
  const sameEntry = `(reqDN=${escapeFilterValue(dn)})${uuid ? `(reqEntryUUID=${escapeFilterValue(uuid)})` : ''}`;
  const filter = `(&(objectClass=auditWriteObject)(|${sameEntry}))`;
  let events: EntryEvent[] = [];
  let cutOff: CutOff | undefined;
  for await (const page of connection.pages({
    base: log,
    scope: 'one',
    filter,
    attributes: EVENT_ATTRIBUTES,
  })) {
    events = [...page.entries.map(toEvent).reverse(), ...events];
    cutOff = page.cutOff ?? (events.length > MAX_EVENTS ? 'requested' : cutOff);
    events = events.slice(0, MAX_EVENTS);
  }
  return { log, isReadable: true, events, cutOff };
}
