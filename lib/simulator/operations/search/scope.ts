// The entries that one database holds in a search's scope.
import { likelyEntries } from '@/lib/ldap/dataset/filter-pool';
import { type NormalDn, ROOT_DN, type Scope, inScope, isWithin } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import type { Operation } from '../operation';

/** The part of a search that one database answers. */
export interface ScanPart {
  readonly database: SimulatedDatabase;
  readonly base: NormalDn;
  readonly scope: Scope;
  /** With the ManageDsaIT control, referrals and glue are entries like any other. */
  readonly managesDsaIt?: boolean;
  /** The alias that the request named as its base. */
  readonly alias?: NormalDn;
}

/** Ends the operation if the dataset does not tell what the scope holds. */
export function requireKnownScope(operation: Operation, { base, scope }: ScanPart): void {
  const { dataset, doubts } = operation.server;
  if (dataset.isPartial && scope !== 'base')
    operation.requireKnown(new Unknown('The dataset was cut short, so a search may find more.'));
  for (const [dn, doubt] of doubts) if (inScope(dn, base, scope)) operation.requireKnown(doubt);
}

/** The topmost suffixes of other databases that lie in the scope. */
function innerSuffixes({ database, base, scope }: ScanPart): NormalDn[] {
  const { server } = database;
  const inner: NormalDn[] = [];
  for (const other of server.databases)
    for (const suffix of other === database ? [] : other.suffixes)
      if (inScope(suffix, base, scope) && server.databaseOf(suffix) === other) inner.push(suffix);
  return inner.filter((suffix) => !inner.some((above) => above !== suffix && isWithin(suffix, above)));
}

export function countEntriesIn(part: ScanPart): number {
  const { dataset } = part.database.server;
  const innerScope = part.scope === 'one' ? 'base' : 'sub';
  return innerSuffixes(part).reduce(
    (count, suffix) => count - dataset.count(suffix, innerScope),
    dataset.count(part.base, part.scope),
  );
}

export function databaseSize(database: SimulatedDatabase): number {
  return database.suffixes.reduce((sum, base) => sum + countEntriesIn({ database, base, scope: 'sub' }), 0);
}

/** The number that mdb compares with its candidates. After following an alias, it still takes the alias's subtree. */
export function scopeSize(part: ScanPart): number {
  if (part.base === ROOT_DN) return databaseSize(part.database);
  return countEntriesIn(
    part.scope === 'one' ? part : { ...part, base: part.alias ?? part.base, scope: 'sub' },
  );
}

/** Includes every entry of the part that the filter can match, in the order of loading. */
export function likelyEntriesIn(part: ScanPart, filter: Filter): readonly Entry[] {
  const { database, base, scope } = part;
  const { server } = database;
  const entries = likelyEntries(server.dataset, base, scope, filter);
  if (innerSuffixes(part).length === 0) return entries;
  return entries.filter(({ normalDn }) => server.databaseOf(normalDn) === database);
}
