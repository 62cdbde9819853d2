// The entries that a filter's equality tests leave, from the dataset's indexes.
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { assertionValue } from '@/lib/ldap/matching/rules';
import { valuesEqual } from '@/lib/ldap/value';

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
  return value === undefined ? [] : dataset.withValue(description, value);
}
