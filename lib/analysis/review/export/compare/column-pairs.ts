// Pairs the columns of two reviews by what they hold, since a new rule splits a column or a branch.
import { valueAt } from '@/lib/base/memo';
import { listedBriefly } from '@/lib/base/sentence';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { EarlierReview } from '../read-json';
import { branchName } from '../words';

type Column = EarlierReview['columns'][number];
export type Normalize = (dn: string) => NormalDn;

interface Branch {
  readonly dn: string;
  readonly top: NormalDn;
  readonly isWithoutTop: boolean;
  readonly byAttribute: Map<string, Column>;
}

/** What lies in one branch on each side. It has no entries where the dataset has none, as in cn=config. */
interface Region {
  readonly before: Branch | undefined;
  readonly after: Branch | undefined;
  readonly entries: Entry[];
}

/** Some attributes of some of today's entries, which lie in one column on each side that has them. */
export interface ColumnPair {
  readonly name: string;
  readonly before: Column | undefined;
  readonly after: Column | undefined;
  readonly entries: readonly Entry[];
}

const NAMED_ATTRIBUTES = 4;

/** The deepest first. */
function branchesOf(columns: readonly Column[], normal: Normalize): Branch[] {
  const branches = new Map<NormalDn, Branch>();
  for (const column of columns) {
    const { branch: dn, isWithoutTop = false } = column;
    const top = normal(dn);
    const { byAttribute } = valueAt(branches, top, () => ({ dn, top, isWithoutTop, byAttribute: new Map() }));
    for (const name of column.attributes) byAttribute.set(name.toLowerCase(), column);
  }
  return [...branches.values()].sort((a, b) => b.top.length - a.top.length);
}

function regionsOf(before: readonly Branch[], after: readonly Branch[], entries: readonly Entry[]): Region[] {
  const regions = new Map<Branch | undefined, Map<Branch | undefined, Region>>();
  const regionOf = (holds: (branch: Branch) => boolean): Region => {
    const [was, is] = [before.find(holds), after.find(holds)];
    const byAfter = valueAt(regions, was, () => new Map<Branch | undefined, Region>());
    return valueAt(byAfter, is, () => ({ before: was, after: is, entries: [] }));
  };
  // The root DSE is a branch of one entry.
  const isBelow = (dn: NormalDn, top: NormalDn): boolean => top !== ROOT_DN && isWithin(dn, top);
  for (const branch of [...after, ...before].reverse())
    regionOf(({ top }) => top === branch.top || isBelow(branch.top, top));
  for (const entry of entries)
    regionOf(({ top, isWithoutTop }) =>
      entry.normalDn === top ? !isWithoutTop : isBelow(entry.normalDn, top),
    ).entries.push(entry);
  return [...regions.values()].flatMap((byAfter) => [...byAfter.values()]);
}

function pairsIn({ before, after, entries }: Region): ColumnPair[] {
  const found = new Map<string, Pick<ColumnPair, 'before' | 'after'> & { attributes: Set<string> }>();
  const columns = new Set([...(after?.byAttribute.values() ?? []), ...(before?.byAttribute.values() ?? [])]);
  for (const name of [...columns].flatMap(({ attributes }) => attributes)) {
    const [was, is] = [before, after].map((branch) => branch?.byAttribute.get(name.toLowerCase()));
    const key = JSON.stringify([was?.id, is?.id]);
    valueAt(found, key, () => ({ before: was, after: is, attributes: new Set() })).attributes.add(name);
  }
  const deeper = (before?.top.length ?? -1) > (after?.top.length ?? -1) ? before : after;
  return [...found.values()].map(({ attributes, ...pair }) => {
    const whole = [pair.after, pair.before].find((column) => column?.attributes.length === attributes.size);
    const what = whole?.label ?? listedBriefly([...attributes], NAMED_ATTRIBUTES);
    return { ...pair, entries, name: `${what} in ${branchName(deeper?.dn ?? '')}` };
  });
}

/** In the order of today's columns. */
export function pairColumns(
  before: readonly Column[],
  after: readonly Column[],
  entries: readonly Entry[],
  normal: Normalize,
): ColumnPair[] {
  const pairs = regionsOf(branchesOf(before, normal), branchesOf(after, normal), entries).flatMap(pairsIn);
  // An attribute that only joins or leaves a column came or went with the data, and changes no right.
  const matched = new Set<Column | undefined>(
    pairs.flatMap((pair) => (pair.before && pair.after ? [pair.before, pair.after] : [])),
  );
  const place = (pair: ColumnPair): number => (pair.after ? after.indexOf(pair.after) : after.length);
  return pairs
    .filter((pair) => (pair.before && pair.after) || !matched.has(pair.before ?? pair.after))
    .sort((a, b) => place(a) - place(b));
}
