// Which of a row's identities have a right.
import { valueAt } from '@/lib/base/memo';
import { type IdentityClass, type IdentityClasses, membersOf, sizeOf } from '../../../partition/tile';
import type { Row } from './rows';

export interface Audience {
  readonly count: number;
  readonly has: (identity: number) => boolean;
  readonly list: () => readonly number[];
  /** Those of the row that have something else there. Of any others, the right says nothing. */
  readonly others: readonly number[];
}

export const WHOLE_ROW: Audience = { count: 0, has: () => false, list: () => [], others: [] };

export function audienceOfSets(sets: readonly ReadonlySet<number>[], others: readonly number[]): Audience {
  return {
    count: sets.reduce((count, { size }) => count + size, 0),
    has: (identity) => sets.some((set) => set.has(identity)),
    list: () => sets.flatMap((set) => [...set]),
    others,
  };
}

/** Whether nobody has the one right and lacks the other, so that both can be said of the same identities. */
export function agree(a: Audience, b: Audience): boolean {
  const spares = (one: Audience, other: Audience): boolean => !one.others.some(other.has);
  return a === b || (spares(a, b) && spares(b, a));
}

interface ClassSet {
  readonly id: number;
  readonly classes: ReadonlySet<IdentityClass>;
  /** How many identities. */
  readonly size: number;
}

/** Audiences that consist of whole classes. Many layers have the same. */
export class ClassAudiences {
  private readonly sets = new Map<string, ClassSet>();
  private readonly known = new Map<string, Audience>();

  setOf(classes: readonly IdentityClass[]): ClassSet {
    return valueAt(this.sets, classes.map(({ id }) => id).join(), () => ({
      id: this.sets.size,
      classes: new Set(classes),
      size: classes.reduce((sum, each) => sum + sizeOf(each), 0),
    }));
  }

  /** `own` lie within the row. `rivals` are the classes that have something else in the layer. */
  of(
    { id, members = new Set() }: Row,
    all: IdentityClasses,
    own: readonly IdentityClass[],
    rivals: ClassSet,
  ): Audience {
    const mine = this.setOf(own);
    const isWholeRow = mine.size === members.size;
    const others = (): number[] =>
      rivals.size < members.size
        ? [...rivals.classes].flatMap(membersOf).filter((identity) => members.has(identity))
        : [...members].filter((identity) => rivals.classes.has(all.of(identity)));
    return valueAt(this.known, isWholeRow ? id : `${id} ${mine.id} ${rivals.id}`, () => ({
      count: mine.size,
      has: (identity) => mine.classes.has(all.of(identity)),
      list: () => own.flatMap(membersOf),
      others: isWholeRow ? [] : others(),
    }));
  }
}
