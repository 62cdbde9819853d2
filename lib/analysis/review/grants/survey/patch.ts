import type { KnownCondition } from '../../../partition/known-conditions';
import { type IdentityClass, type Region, type Tile, firstPair } from '../../../partition/tile';
import { IdentityUnion } from '../../../partition/unions';

/** The entries of one area that the same rules cover. */
export interface Part {
  readonly id: number;
  /** As the survey's caller numbered it. */
  readonly area: number;
  readonly region: Region;
  readonly entries: ReadonlySet<number>;
  readonly patches: readonly Patch[];
}

function holds({ cell, entries, excludedPairs }: Tile, identity: number): boolean {
  return !cell.without?.has(identity) && excludedPairs?.get(identity)?.size !== entries.length;
}

/** The pairs of identity and entry in a part that get the same decisions. */
export class Patch {
  readonly tiles: Tile[];
  readonly identityClass: IdentityClass;
  /** Its first pair. */
  readonly identity: number;
  readonly position: number;
  /** The conditions on both that hold for its pairs (true) or are unknown (false). */
  readonly relations = new Map<KnownCondition, boolean>();
  private knownIdentities: ReadonlySet<number> | undefined;

  constructor(
    readonly id: number,
    tile: Tile,
  ) {
    this.tiles = [tile];
    this.identityClass = tile.identityClass;
    [this.identity, this.position] = firstPair(tile);
  }

  get identities(): ReadonlySet<number> {
    if (!this.knownIdentities) {
      const union = new IdentityUnion();
      for (const tile of this.tiles) union.add(tile);
      this.knownIdentities = union.toSet();
    }
    return this.knownIdentities;
  }

  /** For an identity of its class. A class may be large, so this does not list a patch without relations. */
  has(identity: number): boolean {
    return this.relations.size > 0
      ? this.identities.has(identity)
      : this.tiles.some((tile) => holds(tile, identity));
  }

  /** Some tile's pairs with one identity, for which `has` is true. */
  tileOf(identity: number): Tile {
    const tile = this.tiles.find((each) => holds(each, identity) && each.cell.members.includes(identity));
    if (!tile) throw new RangeError(`The patch has no identity number ${identity}.`);
    return { ...tile, cell: { members: [identity] } };
  }
}
