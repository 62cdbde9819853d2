import type { KnownCondition } from './known-conditions';

/** Identities by number. A large class is shared, with the few that do not belong listed beside it. */
export interface IdentitySet {
  readonly members: readonly number[];
  readonly without?: ReadonlySet<number>;
}

/** Identities that the conditions on identities alone cannot tell apart, in the rules for some entries. */
export interface IdentityClass extends IdentitySet {
  readonly id: number;
}

export interface IdentityClasses {
  /** Each identity is in exactly one. */
  readonly all: readonly IdentityClass[];
  readonly of: (identity: number) => IdentityClass;
}

/** Entries that the same rules cover. */
export interface Region {
  readonly id: number;
  readonly classes: IdentityClasses;
  /** The conditions that depend on both the identity and the entry here, such as `self`. */
  readonly relations: readonly KnownCondition[];
}

/**
 * Pairs of an identity and an entry that no rule can tell apart: all of `cell` on all of `entries`, less
 * `excludedPairs`.
 */
export interface Tile {
  /** Tiles with one signature get the same decisions. */
  readonly signature: string;
  readonly region: Region;
  /** The class that `cell` is part of. */
  readonly identityClass: IdentityClass;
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

export function membersOf({ members, without }: IdentitySet): readonly number[] {
  return without ? members.filter((identity) => !without.has(identity)) : members;
}

export function sizeOf({ members, without }: IdentitySet): number {
  return members.length - (without?.size ?? 0);
}

export function pairCount({ cell, entries, excludedPairs }: Tile): number {
  let count = sizeOf(cell) * entries.length;
  for (const missing of excludedPairs?.values() ?? []) count -= missing.size;
  return count;
}
