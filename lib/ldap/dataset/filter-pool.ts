// The entries that the dataset's indexes leave for a filter.
import { type NormalDn, type Scope, inScope } from '../dn/normal-dn';
import { type Entry, withoutOrderPrefix } from '../entry';
import type { Filter, FilterItem } from '../filter/filter';
import { soundsOf } from '../matching/approximate';
import { substringPieces } from '../matching/items';
import { OBJECT_CLASS_MATCH, assertionValue } from '../matching/rules';
import type { Schema } from '../schema/schema';
import type { AttributeDescription } from '../schema/types';
import { valuesEqual } from '../value';
import type { Dataset } from './dataset';
import {
  BY_FRAGMENT,
  BY_PRESENCE,
  BY_SOUND,
  BY_VALUE,
  EDGE,
  PRESENT,
  fragmentsOf,
  keyOfValue,
} from './index-kinds';
import { type Pool, poolOf } from './value-index';

/** Testing so few entries costs less than building another index. */
const FEW_ENTRIES = 16;

/** No entry stores these. */
const COMPUTED = new Set(['entryDN', 'hasSubordinates', 'subschemaSubentry']);

const NOBODY = poolOf([]);

/** For a conjunction. Undefined stands for all entries. */
function smallestPool<T>(parts: readonly T[], poolFor: (part: T) => Pool | undefined): Pool | undefined {
  let smallest: Pool | undefined;
  for (const part of parts) {
    const pool = poolFor(part);
    if (pool && pool.size < (smallest?.size ?? Infinity)) smallest = pool;
    if (smallest && smallest.size <= FEW_ENTRIES) break;
  }
  return smallest;
}

/** For a disjunction. Undefined stands for all entries. */
function joinedPool<T>(parts: readonly T[], poolFor: (part: T) => Pool | undefined): Pool | undefined {
  const pools: Pool[] = [];
  for (const part of parts) {
    const pool = poolFor(part);
    if (!pool) return undefined;
    if (pool.size > 0) pools.push(pool);
  }
  if (pools.length <= 1) return pools[0] ?? NOBODY;
  return {
    size: pools.reduce((sum, { size }) => sum + size, 0),
    entries: () => [...new Set(pools.flatMap(({ entries }) => entries()))],
  };
}

function poolWithAttribute(dataset: Dataset, description: AttributeDescription): Pool {
  return dataset.withKey(description, BY_PRESENCE, PRESENT);
}

/** `pieces` are byte strings, with `EDGE` where the value must begin or end. */
export function poolWithPieces(
  dataset: Dataset,
  description: AttributeDescription,
  pieces: readonly string[],
): Pool {
  return (
    smallestPool(pieces.flatMap(fragmentsOf), (key) => dataset.withKey(description, BY_FRAGMENT, key)) ??
    poolWithAttribute(dataset, description)
  );
}

/** The key under which `BY_VALUE` lists every entry that an item matches, if there is one. */
export function equalityKeyOf(item: FilterItem, schema: Schema): string | undefined {
  if (item.kind !== 'equality') return undefined;
  const type = schema.describe(item.attribute)?.type;
  const rule = type?.equality;
  if (!rule || (rule.matches !== valuesEqual && rule !== OBJECT_CLASS_MATCH)) return undefined;
  const value = assertionValue(rule, type.ordered ? withoutOrderPrefix(item.value) : item.value, schema);
  return value === undefined ? undefined : keyOfValue(value);
}

function poolForItem(dataset: Dataset, item: FilterItem): Pool | undefined {
  const { schema } = dataset;
  if (item.kind === 'extensible') return undefined;
  const description = schema.describe(item.attribute);
  if (!description) return NOBODY;
  const { type } = description;
  if (dataset.omits(type)) return undefined;
  if (COMPUTED.has(type.name) && (type.name !== 'entryDN' || item.kind !== 'equality')) return undefined;
  if (item.kind === 'substrings') {
    const pieces = substringPieces(description, item, schema);
    if (!pieces) return NOBODY;
    return poolWithPieces(dataset, description, [EDGE + pieces.initial, ...pieces.any, pieces.final + EDGE]);
  }
  const rule = type.equality;
  if (!rule || (item.kind !== 'equality' && item.kind !== 'approximate'))
    return type.name === 'objectClass' ? undefined : poolWithAttribute(dataset, description);

  const value = assertionValue(rule, type.ordered ? withoutOrderPrefix(item.value) : item.value, schema);
  // An assertion that the syntax refuses matches nothing.
  if (value === undefined) return NOBODY;
  if (type.name === 'entryDN') return poolOf(dataset.walk(value as NormalDn, 'base'));
  if (item.kind === 'approximate' && rule.approximate) {
    const sounds = soundsOf(String(value), { skipsEmptyWords: true });
    return smallestPool(sounds, (key) => dataset.withKey(description, BY_SOUND, key));
  }
  const key = equalityKeyOf(item, schema);
  return key === undefined
    ? poolWithAttribute(dataset, description)
    : dataset.withKey(description, BY_VALUE, key);
}

/** Lower for a test whose index is cheap and likely to leave few entries. */
function rankOf(filter: Filter): number {
  if (filter.kind !== 'equality') return 'filters' in filter ? 1 : 3;
  return filter.attribute.toLowerCase() === 'objectclass' ? 2 : 0;
}

/** Includes every entry that the filter can match. Undefined if the indexes do not narrow them down. */
export function poolFor(dataset: Dataset, filter: Filter): Pool | undefined {
  if (filter.kind === 'not') return undefined;
  if (!('filters' in filter)) return poolForItem(dataset, filter);
  const ofPart = (part: Filter): Pool | undefined => poolFor(dataset, part);
  if (filter.kind === 'or') return joinedPool(filter.filters, ofPart);
  return smallestPool(
    filter.filters.toSorted((a, b) => rankOf(a) - rankOf(b)),
    ofPart,
  );
}

/** Includes every entry in scope that the filter can match, in the order of the dataset's `entries`. */
export function likelyEntries(
  dataset: Dataset,
  base: NormalDn,
  scope: Scope,
  filter: Filter,
): readonly Entry[] {
  const pool = scope === 'base' ? undefined : poolFor(dataset, filter);
  if (!pool || pool.size > Math.max(dataset.count(base, scope), FEW_ENTRIES))
    return dataset.walk(base, scope);
  return dataset.inOrder(pool.entries().filter(({ normalDn }) => inScope(normalDn, base, scope)));
}
