import { diffArrays } from 'diff';
import { countLeading } from './bisect';
import { valueAt } from './memo';

/** The time of a diff grows with the square of its edits. */
const MAX_DIFF_EDITS = 200;

interface Match {
  readonly from: number;
  readonly to: number;
  readonly previous: Match | undefined;
}

/** Quick however much changed, as long as few items repeat. `ends` holds the earliest end of a chain of each length. */
function byLongestChain<T>(before: readonly T[], after: readonly T[]): [number, number][] {
  const positions = new Map<T, number[]>();
  for (let to = after.length - 1; to >= 0; to--) valueAt(positions, after[to] as T, () => []).push(to);
  const ends: Match[] = [];
  for (const [from, item] of before.entries())
    for (const to of positions.get(item) ?? []) {
      const length = countLeading(ends, (end) => end.to < to);
      if (ends[length]?.to !== to) ends[length] = { from, to, previous: ends[length - 1] };
    }
  const pairs: [number, number][] = [];
  for (let match = ends.at(-1); match; match = match.previous) pairs.push([match.from, match.to]);
  return pairs.reverse();
}

/** The longest common subsequence of two lists, as pairs of positions. */
export function commonPositions<T>(before: readonly T[], after: readonly T[]): [number, number][] {
  const changes = diffArrays([...before], [...after], { maxEditLength: MAX_DIFF_EDITS });
  if (!changes) return byLongestChain(before, after);
  const pairs: [number, number][] = [];
  let [from, to] = [0, 0];
  for (const { added, removed, count } of changes) {
    for (let at = 0; !added && !removed && at < count; at++) pairs.push([from + at, to + at]);
    if (!added) from += count;
    if (!removed) to += count;
  }
  return pairs;
}
