// The searches that slapd and its overlays make by themselves. They have no limits, and skip the global overlays.
import { valueAt } from '@/lib/base/memo';
import type { Level } from '@/lib/config/grammars/access/privileges';
import { type NormalDn, type Scope, inScope } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { ClientSearch, DatabaseSearch } from '../../overlays/hooks';
import type { SimulatedDatabase } from '../../simulated-server';
import type { Operation, OperationEnded } from '../operation';
import { searchDatabase } from './scan';
import { likelyEntriesIn } from './scope';
import { inStorageOrder } from './storage-order';
import { type AttributeSelection, attributeSelectionOf } from './visible';

export interface InternalSearch extends Pick<DatabaseSearch, 'base' | 'scope' | 'filter' | 'managesDsaIt'> {
  /** What overlays take as asked for. The default is no attribute. */
  readonly attributes?: readonly string[] | AttributeSelection;
  readonly level?: Level;
  /** Gives the entries in the order in which slapd finds them, which takes longer. */
  readonly isOrdered?: boolean;
  /** Only these entries are of interest. */
  readonly among?: readonly Entry[];
  readonly checkCandidates?: ClientSearch['checkCandidates'];
}

export interface InternalResult {
  /** Whole, as the overlays left them, since slapd checks read access only for a client. In the order of loading. */
  readonly entries: readonly Entry[];
  readonly refusal: OperationEnded | undefined;
}

export function searchInternally(
  operation: Operation,
  database: SimulatedDatabase,
  { attributes = ['1.1'], level = 'search', isOrdered, among, checkCandidates, ...search }: InternalSearch,
): InternalResult {
  const { server } = operation;
  const entries: Entry[] = [];
  const request: DatabaseSearch = {
    ...search,
    selection: 'named' in attributes ? attributes : attributeSelectionOf(attributes, server.schema),
    requireRoom: () => undefined,
    send: (entry) => entries.push(entry),
  };
  const refusal = operation.attempt(() =>
    searchDatabase(operation, database, request, {
      level,
      candidates: (part, filter) => {
        checkCandidates?.(part, filter);
        if (among)
          return among.filter(
            ({ normalDn }) =>
              inScope(normalDn, part.base, part.scope) && server.databaseOf(normalDn) === part.database,
          );
        const loaded = likelyEntriesIn(part, filter);
        return isOrdered ? inStorageOrder(part, loaded, { filter }) : loaded;
      },
    }),
  );
  return { entries, refusal };
}

/** A search that slapd makes to map or authorize an identity. It needs `auth` only. The entries are grouped by database. */
export function searchForAuthentication(
  operation: Operation,
  base: NormalDn,
  scope: Scope,
  filter: Filter,
  among?: readonly Entry[],
): Entry[][] {
  const { server } = operation;
  const superior = server.superiorOf(base);
  if (!superior) return [];
  const byDatabase = new Map<SimulatedDatabase | undefined, Entry[]>();
  for (const entry of searchInternally(operation, superior, { base, scope, filter, among, level: 'auth' })
    .entries)
    valueAt(byDatabase, server.databaseOf(entry.normalDn), () => []).push(entry);
  return [...byDatabase.values()];
}
