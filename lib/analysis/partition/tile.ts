/** Identities by number. A large class is shared, with the few that do not belong listed beside it. */
interface IdentitySet {
  readonly members: readonly number[];
  readonly without?: ReadonlySet<number>;
}

/**
 * Pairs of an identity and an entry that no rule can tell apart: all of `cell` on all of `entries`, less
 * `excludedPairs`.
 */
export interface Tile {
  /** Tiles with one signature get the same decisions. */
  readonly signature: string;
  readonly cell: IdentitySet;
  /** Positions in the dataset. The identity of an entry is its position plus one. */
  readonly entries: readonly number[];
  /** For some identities, the entries on which they have a tile of their own. */
  readonly excludedPairs?: ReadonlyMap<number, ReadonlySet<number>>;
}

export function* pairsOf({
  cell,
  entries,
  excludedPairs,
}: Tile): Generator<[identity: number, entry: number]> {
  for (const identity of cell.members) {
    if (cell.without?.has(identity)) continue;
    const own = excludedPairs?.get(identity);
    for (const entry of entries) if (!own?.has(entry)) yield [identity, entry];
  }
}

export function firstPair(tile: Tile): [identity: number, entry: number] {
  for (const pair of pairsOf(tile)) return pair;
  throw new RangeError('A tile is never empty.');
}

function sizeOf({ members, without }: IdentitySet): number {
  return members.length - (without?.size ?? 0);
}

export function pairCount({ cell, entries, excludedPairs }: Tile): number {
  let count = sizeOf(cell) * entries.length;
  for (const missing of excludedPairs?.values() ?? []) count -= missing.size;
  return count;
}

/** The entries that have at least one pair. */
export function entriesOf({ cell, entries, excludedPairs }: Tile): readonly number[] {
  if (!excludedPairs || excludedPairs.size < sizeOf(cell)) return entries;
  return entries.filter((entry) => [...excludedPairs.values()].some((missing) => !missing.has(entry)));
}

/** The identities of many tiles, without listing a shared class once for each. */
export class IdentityUnion {
  private readonly leftOut = new Map<readonly number[], ReadonlySet<number>>();
  private readonly single = new Set<number>();

  add({ cell: { members, without }, entries, excludedPairs }: Tile): void {
    if (members.length === 1) {
      for (const identity of members) this.single.add(identity);
      return;
    }
    const isOut = (identity: number): boolean =>
      !!without?.has(identity) || excludedPairs?.get(identity)?.size === entries.length;
    const before = this.leftOut.get(members) ?? [...(without ?? []), ...(excludedPairs?.keys() ?? [])];
    this.leftOut.set(members, new Set([...before].filter(isOut)));
  }

  toSet(): Set<number> {
    const all = new Set(this.single);
    for (const [members, leftOut] of this.leftOut)
      for (const identity of members) if (!leftOut.has(identity)) all.add(identity);
    return all;
  }
}
