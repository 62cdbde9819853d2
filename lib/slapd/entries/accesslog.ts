// Finds a server's accesslog databases, and reads them into a digest.
import { countOf } from '@/lib/base/plural';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { formatTime } from '@/lib/ldap/matching/time';
import { AccesslogRecords } from '@/lib/traffic/accesslog/accesslog-records';
import { RECORD_ATTRIBUTES } from '@/lib/traffic/accesslog/accesslog-request';
import type { DigestBuilder } from '@/lib/traffic/digest/digest';
import type { Connection } from '../connection/connection';
import { readIfAllowed, searchIfAllowed } from '../connection/if-allowed';
import { textOf, textsOf, valuesOf } from '../connection/raw-entry';
import { logsShownBy, namingContexts } from './databases';
import { explainGaps, gapsOf } from './listing';

interface ReadOptions {
  /** In milliseconds since 1970. */
  readonly since?: number;
  readonly signal?: AbortSignal;
}

/** As far as this identity may see them, in the databases' top entries or in cn=config. */
export async function findAccesslogs(connection: Connection): Promise<string[]> {
  const shown = await logsShownBy(connection, ['', ...(await namingContexts(connection))]);
  const { entries } = await searchIfAllowed(connection, {
    base: 'cn=config',
    scope: 'sub',
    filter: '(olcAccessLogDB=*)',
    attributes: ['olcAccessLogDB'],
  });
  const all = [...shown, ...entries.flatMap((entry) => textsOf(entry, 'olcAccessLogDB'))];
  return [...new Map(all.map((dn) => [comparableDn(dn), dn])).values()];
}

/** Holds one page at a time. Returns why requests are missing, in sentences. */
export async function readAccesslog(
  connection: Connection,
  log: string,
  digest: DigestBuilder,
  { since, signal }: ReadOptions,
): Promise<string[]> {
  const top = await readIfAllowed(connection, log, ['hasSubordinates']);
  if (!top) return [`\`${log}\` does not exist, or the access rules hide it from this bind.`];
  const records = new AccesslogRecords(digest);
  const counts = { used: 0, skipped: 0, incomplete: 0 };
  const cuts = new Set<string>();
  const filter = since === undefined ? '(reqStart=*)' : `(reqStart>=${formatTime(since)})`;
  for await (const page of connection.pages({
    base: log,
    scope: 'one',
    filter,
    attributes: RECORD_ATTRIBUTES,
  })) {
    signal?.throwIfAborted();
    for (const entry of page.entries) {
      const use = records.add((name) => valuesOf(entry, name));
      counts[use]++;
      digest.lines[use]++;
    }
    for (const gap of gapsOf(page)) cuts.add(gap);
  }
  records.end();

  const gaps: string[] = [];
  if (cuts.size > 0)
    gaps.push(`The newest requests in \`${log}\` are missing. ${await explainGaps(connection, [...cuts])}`);
  if (counts.incomplete > 0)
    gaps.push(`The access rules hide too much of ${countOf(counts.incomplete, 'record')} in \`${log}\`.`);
  const isEmpty = gaps.length === 0 && counts.used + counts.skipped === 0;
  if (isEmpty && since === undefined && textOf(top, 'hasSubordinates') === 'TRUE')
    gaps.push(`This bind sees no record of an accesslog below \`${log}\`.`);
  return gaps;
}
