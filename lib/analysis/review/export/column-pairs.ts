// Pairs the columns of two reviews by what they hold, since a new rule splits a column or a branch.
import { memoize, valueAt } from '@/lib/base/memo';
import { listedBriefly } from '@/lib/base/sentence';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import type { EarlierReview } from './read-json';
import { branchName } from './words';

type Columns = EarlierReview['columns'];
export type Normalize = (dn: string) => NormalDn;

/** Some attributes in one branch, which lie in one column on each side that has them. */
export interface ColumnPair {
  readonly name: string;
  readonly before: Columns[number] | undefined;
  readonly after: Columns[number] | undefined;
}

const NAMED_ATTRIBUTES = 4;

/** Finds the column for an attribute in the nearest branch. The root DSE is a branch of one entry. */
function columnFinder(columns: Columns, normal: Normalize) {
  const branches = new Map<NormalDn, Map<string, Columns[number]>>();
  for (const column of columns) {
    const byAttribute = valueAt(branches, normal(column.branch), () => new Map<string, Columns[number]>());
    for (const name of column.attributes) byAttribute.set(name.toLowerCase(), column);
  }
  const deepestFirst = [...branches].sort(([a], [b]) => b.length - a.length);
  const nearest = memoize((dn: NormalDn) =>
    deepestFirst.find(([top]) => (top === ROOT_DN ? dn === top : isWithin(dn, top))),
  );
  return (branch: string, attribute: string) => nearest(normal(branch))?.[1].get(attribute.toLowerCase());
}

export function pairColumns(before: Columns, after: Columns, normal: Normalize): ColumnPair[] {
  const [findBefore, findAfter] = [columnFinder(before, normal), columnFinder(after, normal)];
  const found = new Map<string, Omit<ColumnPair, 'name'> & { branch: string; attributes: Set<string> }>();
  for (const { branch, attributes } of [...after, ...before]) {
    for (const attribute of attributes) {
      const pair = { before: findBefore(branch, attribute), after: findAfter(branch, attribute) };
      const key = JSON.stringify([pair.before?.id, pair.after?.id]);
      valueAt(found, key, () => ({ ...pair, branch, attributes: new Set() })).attributes.add(attribute);
    }
  }
  const pairs = [...found.values()];
  // An attribute that only joins or leaves a column came or went with the data, and changes no right.
  const matched = new Set<ColumnPair['before']>(
    pairs.flatMap((pair) => (pair.before && pair.after ? [pair.before, pair.after] : [])),
  );
  return pairs
    .filter((pair) => (pair.before && pair.after) || !matched.has(pair.before ?? pair.after))
    .map(({ branch, attributes, ...pair }) => {
      const whole = [pair.after, pair.before].find((column) => column?.attributes.length === attributes.size);
      const what = whole?.label ?? listedBriefly([...attributes], NAMED_ATTRIBUTES);
      return { ...pair, name: `${what} in ${branchName(branch)}` };
    });
}

export function haveSameBranches(before: Columns, after: Columns, normal: Normalize): boolean {
  const keyOf = (columns: Columns): string =>
    JSON.stringify([...new Set(columns.map(({ branch }) => normal(branch)))].sort());
  return keyOf(before) === keyOf(after);
}
