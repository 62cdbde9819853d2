// Sets of entries as slapd's indexes hold them. An entry's position in the dataset stands for its ID.

/** Everything between two positions, which is all that slapd remembers of a set that grows too large. */
export interface IdRange {
  readonly first: number;
  readonly last: number;
}

/** A list is in ascending order. */
export type IdSet = readonly number[] | IdRange;

export const ALL_IDS: IdRange = { first: 0, last: Infinity };
export const NO_IDS: IdSet = [];

export function isRange(set: IdSet): set is IdRange {
  return 'first' in set;
}

export function isEmpty(set: IdSet): boolean {
  return !isRange(set) && set.length === 0;
}

function spanOf(set: IdSet): IdRange {
  return isRange(set) ? set : { first: set[0] ?? Infinity, last: set.at(-1) ?? -1 };
}

export function includesId(set: IdSet, id: number): boolean {
  if (isRange(set)) return set.first <= id && id <= set.last;
  let [low, high] = [0, set.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((set[middle] as number) < id) low = middle + 1;
    else high = middle;
  }
  return set[low] === id;
}

/** More than `capacity` IDs make a range. */
export function idSetOf(ids: Iterable<number>, capacity: number): IdSet {
  const list = [...new Set(ids)].sort((a, b) => a - b);
  return list.length > capacity ? spanOf(list) : list;
}

export function unionOf(a: IdSet, b: IdSet, capacity: number): IdSet {
  if (isEmpty(a) || isEmpty(b)) return isEmpty(a) ? b : a;
  if (!isRange(a) && !isRange(b)) return idSetOf([...a, ...b], capacity);
  const [one, other] = [spanOf(a), spanOf(b)];
  return { first: Math.min(one.first, other.first), last: Math.max(one.last, other.last) };
}

/** With `trustsSpans`, one ID that lies within the spans of both sets is taken to be in both. */
export function intersectionOf(a: IdSet, b: IdSet, trustsSpans: boolean): IdSet {
  if (a === ALL_IDS || b === ALL_IDS) return a === ALL_IDS ? b : a;
  const [one, other] = [spanOf(a), spanOf(b)];
  const [first, last] = [Math.max(one.first, other.first), Math.min(one.last, other.last)];
  if (first > last) return NO_IDS;
  if (first === last && trustsSpans) return [first];
  if (isRange(a)) return isRange(b) ? { first, last } : b.filter((id) => includesId(a, id));
  return isRange(b) || a.length < b.length
    ? a.filter((id) => includesId(b, id))
    : b.filter((id) => includesId(a, id));
}
