// The identities and the entries of many tiles, without listing a shared class once for each.
import { memoize, valueAt } from '@/lib/base/memo';
import { type Tile, membersOf, sizeOf } from './tile';

const NONE: ReadonlySet<number> = new Set();

/** Ascending, each once. An impact can hold thousands of large ones, for which a `Set` takes too much memory. */
export type SortedNumbers = Readonly<Uint32Array>;

export function sortedUnion(lists: readonly ArrayLike<number>[]): SortedNumbers {
  const distinct = [...new Set(lists)];
  const all = new Uint32Array(distinct.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const list of distinct) {
    all.set(list, filled);
    filled += list.length;
  }
  all.sort();
  let kept = 0;
  for (const each of all) if (kept === 0 || each !== all[kept - 1]) all[kept++] = each;
  return kept === all.length ? all : all.slice(0, kept);
}

/** Unions of the same lists get the same result, so that thousands of them cost no more than one. */
export class SharedUnions {
  readonly listNumbers = new Map<readonly number[], number>();
  readonly results = new Map<string, SortedNumbers>();
}

/** Gives equal lists the same number. */
export function listNumberer(): (list: SortedNumbers) => number {
  const byHash = new Map<number, { list: SortedNumbers; number: number }[]>();
  let count = 0;
  return memoize((list) => {
    let hash = list.length;
    for (const each of list) hash = (hash + Math.imul(each + 1, each + 0x9e3779b9)) | 0;
    const alike = valueAt(byHash, hash, () => []);
    const known = alike.find(
      (other) => other.list.length === list.length && list.every((each, at) => each === other.list[at]),
    );
    if (!known) alike.push({ list, number: count });
    return known?.number ?? count++;
  });
}

abstract class Union {
  private readonly single = new Set<number>();
  private readonly lists = new Map<readonly number[], ReadonlySet<number>>();

  toSet(): ReadonlySet<number> {
    const all = new Set<number>();
    for (const part of this.parts()) for (const each of part) all.add(each);
    return all;
  }

  toSorted({ listNumbers, results }: SharedUnions): SortedNumbers {
    const keys = [...this.lists].map(
      ([list, leftOut]) => `${valueAt(listNumbers, list, () => listNumbers.size)}-${[...leftOut].join()}`,
    );
    return valueAt(results, `${[...this.single].join()} ${keys.join(' ')}`, () => sortedUnion(this.parts()));
  }

  private parts(): (readonly number[])[] {
    const lists = [...this.lists].map(([members, without]) =>
      without === NONE ? members : membersOf({ members, without }),
    );
    return [[...this.single], ...lists];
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
