// The rights that differ between two reviews.
import { memoize } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import type { Entry } from '@/lib/ldap/entry';
import { buildsOnUsers, cellsOf } from '../cells';
import type { EarlierReview } from '../read-json';
import { grantWords } from '../words';
import { type ColumnPair, type Normalize, pairColumns } from './column-pairs';
import { type EntryTest, entryTest } from './selected-entries';

type Row = EarlierReview['rows'][number];
type Right = EarlierReview['grants'][number];

export interface RightChange {
  readonly kind: 'gained' | 'lost' | 'changed';
  readonly sentence: string;
  readonly row: string;
  readonly column: string | undefined;
}

/** A row's rights in a column, and those of everybody signed in if the row is among them. */
interface Cell {
  readonly own: readonly Right[];
  readonly users: readonly Right[];
}

type Sides<T> = readonly [before: T, after: T];

/** How a right's condition on entries begins. */
const ENTRY_WORDS = /^(except )?(under|on|directly under|where) /;

export function without(dns: readonly string[], others: readonly string[], normal: Normalize): string[] {
  const spelled = new Set(others);
  const candidates = dns.filter((dn) => !spelled.has(dn));
  if (candidates.length === 0) return [];
  const known = new Set(others.map(normal));
  return candidates.filter((dn) => !known.has(normal(dn)));
}

function withoutEntryWords(right: Right): Right {
  const at = right.entries ? right.conditions.findLastIndex((words) => ENTRY_WORDS.test(words)) : -1;
  return { ...right, conditions: right.conditions.filter((_, index) => index !== at) };
}

/** What everybody has stays, unless a right of the row's own is less. */
function inForce({ own, users }: Cell): Right[] {
  const direct = own.filter(({ isByActingAs }) => !isByActingAs);
  const stays = ({ levels }: Right): boolean =>
    direct.every((right) => levels.every((level) => right.levels.includes(level)));
  return [...users.filter(stays), ...own];
}

function cellWords(rights: readonly Right[]): string {
  return listed(rights.map(grantWords).sort()) || 'none';
}

/** Whether `wide` allows all that `narrow` does. */
function covers(wide: readonly Right[], narrow: readonly Right[], normal: Normalize): boolean {
  const reaches = (right: Right, other: Right): boolean =>
    right.conditions.every((condition) => other.conditions.includes(condition)) &&
    (!right.identities ||
      (!!other.identities && without(other.identities, right.identities, normal).length === 0));
  return narrow.every((other) =>
    other.levels.every((level) =>
      wide.some((right) => right.levels.includes(level) && reaches(right, other)),
    ),
  );
}

/** A right that depends on whose entry it is names more entries than it holds on, so its count tells more. */
function meaningOf({ own, users }: Cell, row: Row): string {
  const keyOf = (right: Right): string => {
    const isLoose = right.row === row.id && (right.isByActingAs === true || row.kind === 'self');
    const { access, conditions, identities } = withoutEntryWords(right);
    return JSON.stringify([access, conditions, identities, isLoose ? right.entryCount : right.entries]);
  };
  return JSON.stringify([own, users].map((rights) => rights.map(keyOf).sort()));
}

class RightComparer {
  private readonly testOf = memoize((json: string): EntryTest | undefined =>
    entryTest(JSON.parse(json) as NonNullable<Right['entries']>, this.dataset.schema, this.normal),
  );

  constructor(
    private readonly dataset: Dataset,
    private readonly normal: Normalize,
  ) {}

  kindOf(cells: Sides<Cell>, entries: readonly Entry[]): RightChange['kind'] | undefined {
    let [gains, loses] = [false, false];
    for (const [before, after] of this.byKindOfEntry(cells, entries)) {
      const [was, is] = [inForce(before), inForce(after)];
      const isOpen = [...was, ...is].some(({ undetermined }) => undetermined !== undefined);
      if (isOpen && cellWords(was) !== cellWords(is)) return 'changed';
      gains ||= !covers(was, is, this.normal);
      loses ||= !covers(is, was, this.normal);
    }
    if (gains) return loses ? 'changed' : 'gained';
    return loses ? 'lost' : undefined;
  }

  /** The cells as they apply to each kind of entry. Without entries to try, their words must do. */
  private byKindOfEntry(cells: Sides<Cell>, entries: readonly Entry[]): Sides<Cell>[] {
    const partial = cells.flatMap(({ own, users }) => [...own, ...users]).filter((right) => right.entries);
    const tests = partial.flatMap((right) => this.testOf(JSON.stringify(right.entries)) ?? []);
    if (entries.length === 0 || tests.length === 0 || tests.length < partial.length) return [cells];
    const kinds = new Set(entries.map((entry) => tests.map((test) => Number(test(entry))).join('')));
    return [...kinds].flatMap((kind): Sides<Cell>[] => {
      const applying = (rights: readonly Right[]): Right[] =>
        rights.filter((right) => kind[partial.indexOf(right)] !== '0').map(withoutEntryWords);
      const narrowed = ({ own, users }: Cell): Cell => ({ own: applying(own), users: applying(users) });
      const [before, after] = [narrowed(cells[0]), narrowed(cells[1])];
      return before.own.length + after.own.length > 0 ? [[before, after]] : [];
    });
  }
}

function cellReader({ rows, grants }: EarlierReview): (row: Row, column: ColumnPair['before']) => Cell {
  const grantsAt = cellsOf(grants);
  const users = rows.find(({ kind }) => kind === 'users')?.id ?? '';
  return (row, column) => ({
    own: column ? grantsAt(row.id, column.id) : [],
    users: column && buildsOnUsers(row, []) ? grantsAt(users, column.id) : [],
  });
}

function shownOf({ own, users }: Cell, row: Row): string {
  return cellWords(buildsOnUsers(row, own) ? [...users, ...own] : own);
}

/** Both reviews are read on today's entries, so an entry that came or went is no change of rights. */
export function rightChanges(
  before: EarlierReview,
  after: EarlierReview,
  dataset: Dataset,
  normal: Normalize,
): RightChange[] {
  const rows = [...new Map([...before.rows, ...after.rows].map((row) => [row.id, row])).values()];
  const [cellBefore, cellAfter] = [cellReader(before), cellReader(after)];
  const comparer = new RightComparer(dataset, normal);
  return pairColumns(before.columns, after.columns, dataset.entries, normal).flatMap((pair) =>
    rows.flatMap((row) => {
      const [was, is] = [cellBefore(row, pair.before), cellAfter(row, pair.after)];
      if (was.own.length + is.own.length === 0 || meaningOf(was, row) === meaningOf(is, row)) return [];
      // Its words are exact, where its selection may or may not list the entries that nobody is.
      if (row.kind === 'self' && shownOf(was, row) === shownOf(is, row)) return [];
      const kind = comparer.kindOf([was, is], pair.entries);
      const old = pair.before ? `was ${shownOf(was, row)}` : 'was not in the review';
      const now = pair.after ? `is ${shownOf(is, row)}` : 'is no longer in the review';
      const sentence = `${row.label}: ${pair.name} ${old}, and ${now}.`;
      return kind ? { kind, sentence, row: row.id, column: pair.after?.id } : [];
    }),
  );
}
