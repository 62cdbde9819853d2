// Which of a row's identities have a right.
import { memoize, valueAt } from '@/lib/base/memo';
import { type IdentityClass, type IdentityClasses, membersOf, sizeOf } from '../../../partition/tile';
import type { Row } from './rows';

/** Some identities. Many audiences share one, so that each is looked at once. */
export interface Chunk {
  readonly identities: Iterable<number>;
  /** Set if they all lie in one of these. */
  readonly classes?: IdentityClasses;
}

export interface Audience {
  readonly count: number;
  readonly has: (identity: number) => boolean;
  readonly list: () => readonly number[];
  /** Set if it consists of some of these. */
  readonly classes?: IdentityClasses;
  /** Those of the row for whom the right would be wrong. Of any others, it may be said or not. */
  readonly others: readonly Chunk[];
}

export const WHOLE_ROW: Audience = { count: 0, has: () => false, list: () => [], others: [] };

export function audienceOfSets(sets: readonly ReadonlySet<number>[], others: readonly Chunk[]): Audience {
  let union: ReadonlySet<number> | undefined;
  const list = (): number[] => sets.flatMap((set) => [...set]);
  return {
    count: sets.reduce((count, { size }) => count + size, 0),
    has: (identity) => (union ??= sets.length === 1 ? sets[0] : new Set(list()))?.has(identity) ?? false,
    list,
    others,
  };
}

export function identitiesIn(chunks: readonly Chunk[]): number[] {
  return [...new Set(chunks)].flatMap(({ identities }) => [...identities]);
}

function overlaps({ identities, classes }: Chunk, audience: Audience): boolean {
  for (const identity of identities) {
    if (audience.has(identity)) return true;
    if (classes && classes === audience.classes) break;
  }
  return false;
}

/** Audiences in which nobody has one right and lacks another, so that all can be said of the same identities. */
export class AgreeingAudiences {
  readonly all = new Set<Audience>();
  private readonly others = new Set<Chunk>();

  /** Returns whether it agrees with the others, and only then adds it. */
  take(audience: Audience): boolean {
    if (this.all.has(audience)) return true;
    const added = audience.others.filter((chunk) => !this.others.has(chunk));
    for (const chunk of this.others) if (overlaps(chunk, audience)) return false;
    for (const chunk of added) for (const each of this.all) if (overlaps(chunk, each)) return false;
    for (const chunk of added) this.others.add(chunk);
    this.all.add(audience);
    return true;
  }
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

  private readonly chunksOf = memoize(({ members = new Set<number>() }: Row) => ({
    inClass: new Map<IdentityClass, Chunk & { identities: readonly number[] }>(),
    byClass: memoize((classes: IdentityClasses) => {
      const chunks = new Map<IdentityClass, Chunk & { identities: number[] }>();
      for (const identity of members)
        valueAt(chunks, classes.of(identity), () => ({ identities: [], classes })).identities.push(identity);
      return chunks;
    }),
  }));

  setOf(classes: readonly IdentityClass[]): ClassSet {
    return valueAt(this.sets, classes.map(({ id }) => id).join(), () => ({
      id: this.sets.size,
      classes: new Set(classes),
      size: classes.reduce((sum, each) => sum + sizeOf(each), 0),
    }));
  }

  /** `own` lie within the row. `rivals` are the classes for which the right would be wrong. */
  of(row: Row, classes: IdentityClasses, own: readonly IdentityClass[], rivals: ClassSet): Audience {
    const mine = this.setOf(own);
    const isWholeRow = mine.size === row.members?.size;
    return valueAt(this.known, isWholeRow ? row.id : `${row.id} ${mine.id} ${rivals.id}`, () => ({
      count: mine.size,
      has: (identity) => mine.classes.has(classes.of(identity)),
      list: () => own.flatMap(membersOf),
      classes,
      others: isWholeRow ? [] : this.membersAmong(row, classes, rivals),
    }));
  }

  /** It goes through the row or through the classes, whichever has fewer identities. */
  private membersAmong(row: Row, classes: IdentityClasses, among: ClassSet): Chunk[] {
    const { members = new Set() } = row;
    const { inClass, byClass } = this.chunksOf(row);
    if (members.size <= among.size)
      return [...byClass(classes)].flatMap(([each, chunk]) => (among.classes.has(each) ? chunk : []));
    return [...among.classes]
      .map((each) =>
        valueAt(inClass, each, () => ({
          identities: membersOf(each).filter((identity) => members.has(identity)),
          classes,
        })),
      )
      .filter(({ identities }) => identities.length > 0);
  }
}
