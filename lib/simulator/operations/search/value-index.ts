// An equality index of the dataset. Mapping every login makes one search each, and scanning would be too slow.
import { valueAt } from '@/lib/base/memo';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { type Entry, attributesUnder, normalValues } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { assertionValue } from '@/lib/ldap/matching/rules';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Value, valuesEqual } from '@/lib/ldap/value';

type ValueIndex = Map<Value, Entry[]>;

const indexes = new WeakMap<Dataset, Map<AttributeDescription, ValueIndex | null>>();

/** Null where some subtype compares by a rule of its own. */
function buildIndex({ entries, schema }: Dataset, description: AttributeDescription): ValueIndex | null {
  const index: ValueIndex = new Map();
  for (const entry of entries) {
    for (const attribute of attributesUnder(entry, description)) {
      if (attribute.description.type.equality !== description.type.equality) return null;
      for (const value of normalValues(attribute, schema)) valueAt(index, value, () => []).push(entry);
    }
  }
  return index;
}

/** Undefined stands for all entries. */
type Pool = readonly Entry[] | undefined;

export function combinePools(kind: 'and' | 'or', pools: readonly Pool[]): Pool {
  if (kind === 'or')
    return pools.includes(undefined) ? undefined : [...new Set(pools.flatMap((pool) => pool ?? []))];
  return pools.reduce(
    (fewest, pool) => (pool && pool.length < (fewest?.length ?? Infinity) ? pool : fewest),
    undefined,
  );
}

/** Includes every entry that the filter can match. Undefined if its equality tests do not narrow them down. */
export function entriesWithValues(dataset: Dataset, filter: Filter): Pool {
  if (filter.kind === 'and' || filter.kind === 'or')
    return combinePools(
      filter.kind,
      filter.filters.map((part) => entriesWithValues(dataset, part)),
    );
  if (filter.kind !== 'equality') return undefined;
  const description = dataset.schema.describe(filter.attribute);
  const rule = description?.type.equality;
  if (!description || rule?.matches !== valuesEqual || description.type.operational) return undefined;
  const value = assertionValue(rule, filter.value, dataset.schema);
  // An assertion that the syntax refuses matches nothing.
  if (typeof value !== 'string') return value === undefined ? [] : undefined;
  const known = indexes.get(dataset) ?? new Map<AttributeDescription, ValueIndex | null>();
  indexes.set(dataset, known);
  const index = valueAt(known, description, () => buildIndex(dataset, description));
  return index ? [...new Set(index.get(value))] : undefined;
}
