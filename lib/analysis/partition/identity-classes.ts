// Sorts the identities into classes for each region. A list that many regions use splits them once for all. Any
// other splits them only in its own regions, so that a rule for each group does not multiply the tiles.
import { addCount, valueAt } from '@/lib/base/memo';
import type { IdentityClass, IdentityClasses } from './tile';

/** Identities by number, each once. Lists are told apart by reference. */
type List = readonly number[];

/** How many identities can be sorted in the time that one more tile takes. */
const TILE_COST = 20;

export class IdentitySorter {
  private readonly classOf: Int32Array;
  private readonly sizes: number[];
  private readonly shared: number[][] = [];
  /** The numbers of the lists that count only in their own regions. */
  private readonly local = new Map<List, number>();
  private readonly known = new Map<string, IdentityClasses>();
  private classCount = 0;

  /** `everywhere` count in every region. `regions` has each region's own lists. */
  constructor(identityCount: number, everywhere: readonly List[], regions: readonly (readonly List[])[]) {
    this.classOf = new Int32Array(identityCount);
    this.sizes = [identityCount];
    for (const list of everywhere) this.splitIfAtMost(list, Infinity);
    const uses = new Map<List, number>();
    for (const lists of regions) for (const list of new Set(lists)) addCount(uses, list, 1);
    for (const [list, count] of [...uses].sort(([a, ofA], [b, ofB]) => ofB * b.length - ofA * a.length)) {
      const affordable = (count * list.length) / (TILE_COST * (regions.length - count));
      if (list.length > 0 && !this.splitIfAtMost(list, affordable)) this.local.set(list, this.local.size);
    }
    this.classOf.forEach((number, identity) => (this.shared[number] ??= []).push(identity));
  }

  classesFor(lists: readonly List[]): IdentityClasses {
    const own = [...new Set(lists)].filter((list) => this.local.has(list));
    return valueAt(this.known, own.map((list) => this.local.get(list)).join(), () => this.sort(own));
  }

  private splitIfAtMost(list: List, maxNewClasses: number): boolean {
    const { classOf, sizes } = this;
    const hits = new Map<number, number>();
    for (const identity of list) addCount(hits, classOf[identity] ?? 0, 1);
    const split = [...hits].filter(([number, count]) => count !== sizes[number]);
    if (split.length > maxNewClasses) return false;
    const successors = new Map<number, number>();
    for (const [number, count] of split) {
      sizes[number] = (sizes[number] ?? 0) - count;
      successors.set(number, sizes.push(count) - 1);
    }
    for (const identity of list)
      classOf[identity] = successors.get(classOf[identity] ?? 0) ?? classOf[identity] ?? 0;
    return true;
  }

  private sort(lists: readonly List[]): IdentityClasses {
    const { classOf, shared } = this;
    const numberOf = new Map<number, number>();
    let next = shared.length;
    for (const list of lists) {
      const successors = new Map<number, number>();
      for (const identity of list)
        numberOf.set(
          identity,
          valueAt(successors, numberOf.get(identity) ?? classOf[identity] ?? 0, () => next++),
        );
    }
    const classes = new Map<number, IdentityClass & { members: number[] }>();
    const taken = new Map<number | undefined, Set<number>>();
    for (const identity of Uint32Array.from(numberOf.keys()).sort()) {
      valueAt(classes, numberOf.get(identity) ?? 0, () => ({
        id: this.classCount++,
        members: [],
      })).members.push(identity);
      valueAt(taken, classOf[identity], () => new Set<number>()).add(identity);
    }
    shared.forEach((members, number) => {
      const without = taken.get(number);
      if (without?.size !== members.length) classes.set(number, { id: this.classCount++, members, without });
    });
    return {
      all: [...classes.values()].sort((a, b) => (a.members[0] ?? 0) - (b.members[0] ?? 0)),
      of: (identity) => classes.get(numberOf.get(identity) ?? classOf[identity] ?? 0) as IdentityClass,
    };
  }
}
