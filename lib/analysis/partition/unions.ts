// The identities and the entries of many tiles, without listing a shared class once for each.
import { memoize, valueAt } from '@/lib/base/memo';
import { type Tile, sizeOf } from './tile';

const NONE: ReadonlySet<number> = new Set();

/** Unions of the same lists get the same set, so that thousands of them cost no more than one. */
export class SharedSets {
  private readonly lists = new Map<readonly number[], number>();
  private readonly sets = new Map<string, ReadonlySet<number>>();

  of(
    single: ReadonlySet<number>,
    lists: ReadonlyMap<readonly number[], ReadonlySet<number>>,
  ): ReadonlySet<number> {
    const parts = [...lists].map(
      ([list, leftOut]) => `${valueAt(this.lists, list, () => this.lists.size)}-${[...leftOut].join()}`,
    );
    return valueAt(this.sets, `${[...single].join()} ${parts.join(' ')}`, () => {
      const all = new Set(single);
      for (const [list, leftOut] of lists) for (const each of list) if (!leftOut.has(each)) all.add(each);
      return all;
    });
  }
}

function isSame(a: ReadonlySet<number>, b: ReadonlySet<number>): boolean {
  for (const each of a) if (!b.has(each)) return false;
  return a.size === b.size;
}

/** Gives equal sets the same number. */
export function setNumberer(): (set: ReadonlySet<number>) => number {
  const byHash = new Map<number, { set: ReadonlySet<number>; number: number }[]>();
  let count = 0;
  return memoize((set) => {
    let hash = set.size;
    for (const each of set) hash = (hash + Math.imul(each + 1, each + 0x9e3779b9)) | 0;
    const alike = valueAt(byHash, hash, () => []);
    const known = alike.find((each) => isSame(each.set, set));
    if (!known) alike.push({ set, number: count });
    return known?.number ?? count++;
  });
}

abstract class Union {
  private readonly single = new Set<number>();
  private readonly lists = new Map<readonly number[], ReadonlySet<number>>();

  toSet(shared = new SharedSets()): ReadonlySet<number> {
    return shared.of(this.single, this.lists);
  }

  /** `suspects` include all for which `isOut` holds. */
  protected addList(
    list: readonly number[],
    suspects: () => Iterable<number>,
    isOut: (each: number) => boolean,
  ): void {
    if (list.length === 1) {
      for (const each of list) this.single.add(each);
      return;
    }
    const before = this.lists.get(list);
    if (before === NONE) return;
    const leftOut = [...(before ?? suspects())].filter(isOut);
    this.lists.set(list, leftOut.length > 0 ? new Set(leftOut) : NONE);
  }
}

export class IdentityUnion extends Union {
  add({ cell: { members, without }, entries, excludedPairs }: Tile): void {
    this.addList(
      members,
      () => [...(without ?? []), ...(excludedPairs?.keys() ?? [])],
      (identity) => !!without?.has(identity) || excludedPairs?.get(identity)?.size === entries.length,
    );
  }
}

export class EntryUnion extends Union {
  add({ cell, entries, excludedPairs }: Tile): void {
    // An entry is left out only if every identity is excluded from it.
    const exclusions = excludedPairs && excludedPairs.size >= sizeOf(cell) ? [...excludedPairs.values()] : [];
    this.addList(
      entries,
      () => exclusions[0] ?? [],
      (entry) => exclusions.length > 0 && exclusions.every((each) => each.has(entry)),
    );
  }
}
