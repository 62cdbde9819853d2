// Which of a database's `index` lines serves a test of a filter.
import { valueAt } from '@/lib/base/memo';
import { settingsOf } from '@/lib/config/model/settings';
import { type Filter, type FilterItem, filterItems } from '@/lib/ldap/filter/filter';
import type { AttributeDescription, AttributeType } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '../../simulated-server';

export interface ConfiguredIndex {
  readonly attribute: AttributeDescription;
  readonly kinds: readonly string[];
}

/** slapd adds this to a filter, so as to find the referrals in scope. */
export const IS_REFERRAL: Filter = { kind: 'equality', attribute: 'objectClass', value: 'referral' };

/** Only the keys of these rules are sorted. With any other, `>=` and `<=` take every entry that has the attribute. */
const SORTED_RULES = new Set(['integerOrderingMatch', 'generalizedTimeOrderingMatch', 'CSNOrderingMatch']);

export function kindNeededBy(
  { kind }: FilterItem,
  type: AttributeType | undefined,
): 'pres' | 'eq' | 'approx' | 'sub' {
  if (kind === 'substrings') return 'sub';
  if (kind === 'approximate') return type?.equality?.approximate ? 'approx' : 'eq';
  if (kind === 'greaterOrEqual' || kind === 'lessOrEqual')
    return SORTED_RULES.has(type?.ordering?.name ?? '') ? 'eq' : 'pres';
  return kind === 'present' ? 'pres' : 'eq';
}

const tables = new WeakMap<SimulatedDatabase, Map<string, ConfiguredIndex>>();

function indexesByName(database: SimulatedDatabase): Map<string, ConfiguredIndex> {
  return valueAt(tables, database, () => {
    const lines = settingsOf(database.section, 'index').map(({ value }) => value);
    return new Map(
      lines.flatMap(({ attributes, kinds }) =>
        attributes.map((attribute) => [attribute.name, { attribute, kinds }]),
      ),
    );
  });
}

/** The attribute's own index, or else the nearest above it that does not keep to its own attribute. */
function nearestIndex(
  database: SimulatedDatabase,
  { name, type, options }: AttributeDescription,
): ConfiguredIndex | undefined {
  const indexes = indexesByName(database);
  const own = indexes.get(name);
  if (own) return own;
  const untagged = options.some((option) => option !== 'binary') ? indexes.get(type.name) : undefined;
  if (untagged?.kinds.every((kind) => kind !== 'notags' && kind !== 'nolang')) return untagged;
  for (let above: AttributeType | undefined = type; above; above = above.superior) {
    const index = indexes.get(above.name);
    if (index && !index.kinds.includes('nosubtypes')) return index;
  }
  return undefined;
}

function isAnyEntry(item: FilterItem): boolean {
  return item.kind === 'present' && item.attribute.toLowerCase() === 'objectclass';
}

export function indexFor(database: SimulatedDatabase, item: FilterItem): ConfiguredIndex | undefined {
  if (item.kind === 'extensible' || isAnyEntry(item)) return undefined;
  const description = database.server.schema.describe(item.attribute);
  const index = description && nearestIndex(database, description);
  const needed = kindNeededBy(item, description?.type);
  return index?.kinds.some((kind) => kind.startsWith(needed)) ? index : undefined;
}

/** The indexes of one attribute under different tags share a table, where keys that are not hashed mix. */
export function indexesSharing(
  database: SimulatedDatabase,
  { attribute }: ConfiguredIndex,
  kind: string,
): ConfiguredIndex[] {
  const sharing = [...indexesByName(database).values()].filter(
    (other) => other.attribute.type === attribute.type && other.kinds.includes(kind),
  );
  const untagged = sharing.find((other) => other.attribute.options.length === 0);
  return untagged ? [untagged] : sharing;
}

/** The filter's attributes that no index serves, each with the kind that it lacks. */
export function unindexedItems(database: SimulatedDatabase, filter: Filter): string[] {
  const lacking = filterItems({ kind: 'or', filters: [filter, IS_REFERRAL] }).flatMap((item) => {
    if (item.kind === 'extensible' || isAnyEntry(item) || indexFor(database, item)) return [];
    const description = database.server.schema.describe(item.attribute);
    return `${description?.name ?? item.attribute} (${kindNeededBy(item, description?.type)})`;
  });
  return [...new Set(lacking)];
}
