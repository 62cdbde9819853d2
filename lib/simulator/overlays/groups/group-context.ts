// What the overlays that compute groups share: the entries that they reach, their tests and their memory.
import { valueAt } from '@/lib/base/memo';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type Filter, type FilterItem, filterItems } from '@/lib/ldap/filter/filter';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Level } from '@/lib/config/grammars/access/privileges';
import type { EntryFilter } from '../../omitted-attributes';
import type { Operation } from '../../operations/operation';
import type { SimulatedDatabase, SimulatedServer } from '../../simulated-server';
import type { DatabaseSearch, OverlayInstance } from '../hooks';
import { entryIn } from '../own-requests';

/** Each result may be as large as a group, so few are kept. */
const MAX_REMEMBERED = 1024;

export const ALWAYS: Filter = { kind: 'and', filters: [] };
export const NEVER: Filter = { kind: 'or', filters: [] };

export function isAbout(item: FilterItem, attribute: AttributeDescription, schema: Schema): boolean {
  return item.attribute !== undefined && schema.describe(item.attribute) === attribute;
}

/** The very attributes that a filter names. A supertype does not stand for them here. */
export function attributesInFilter(filter: Filter, schema: Schema): Set<AttributeDescription> {
  return new Set(
    filterItems(filter).flatMap(({ attribute }) => (attribute && schema.describe(attribute)) || []),
  );
}

/** A copy of a filter with other items. */
export function replaceItems(
  filter: Filter,
  replace: (item: FilterItem, isNegated: boolean) => Filter,
  isNegated = false,
): Filter {
  if (filter.kind === 'not') return { ...filter, filter: replaceItems(filter.filter, replace, !isNegated) };
  if (!('filters' in filter)) return replace(filter, isNegated);
  return { ...filter, filters: filter.filters.map((each) => replaceItems(each, replace, isNegated)) };
}

/** Tests a filter with the requester's access to each attribute, under the rules of `database`. */
export function passes(
  operation: Operation,
  matches: EntryFilter,
  entry: Entry,
  database: SimulatedDatabase = operation.server.accessDatabaseOf(entry.normalDn),
  level: Level = 'search',
): boolean {
  // Access can only take a match away, and costs far more than the test.
  if (matches(entry) === false) return false;
  return operation.requireKnown(
    matches(entry, (attribute, value) => operation.hasAccess({ database, entry, attribute, value, level })),
  );
}

export function isAboveGlue({ overlay, database }: OverlayInstance): boolean {
  const { overlays } = database.section;
  const glue = overlays.findIndex(({ name }) => name === 'glue');
  return glue >= 0 && glue < overlays.indexOf(overlay);
}

/**
 * An entry that an overlay fetches through those below it. A subordinate database is reached only through the glue,
 * and while one is `answering`, its superior is out of reach.
 */
export function entryBelow(
  operation: Operation,
  instance: OverlayInstance,
  dn: NormalDn,
  answering = instance.database,
): Entry | undefined {
  const { database } = instance;
  if (!database.definition) return operation.lookUp(dn);
  if (operation.server.databaseOf(dn) === database)
    return answering === database ? operation.lookUp(dn) : undefined;
  return isAboveGlue(instance) ? entryIn(operation, database, dn) : undefined;
}

/** For an overlay whose own searches carry the client's paging control. */
export function requireFirstPage(
  operation: Operation,
  instance: OverlayInstance,
  { client }: Pick<DatabaseSearch, 'client'>,
): void {
  if (client?.isPastFirstPage())
    instance.giveUp(
      operation,
      `The ${instance.overlay.name} overlay's own searches take over the client's place in the pages, so after the first page they miss entries, depending on how the database numbers them.`,
    );
}

/** Results that hold for one requester until the entries change. */
export class RequesterMemory<V> {
  private readonly current: (key: undefined) => Map<string, V>;

  constructor(server: SimulatedServer) {
    this.current = server.memoizeUntilChange(() => new Map());
  }

  recall({ requester }: Operation, subject: string, compute: () => V): V {
    const known = this.current(undefined);
    if (known.size >= MAX_REMEMBERED) known.clear();
    return valueAt(known, JSON.stringify(requester) + subject, compute);
  }
}
