// What changed since an earlier review. Lines and rules are not compared, only what they come to.
import { memoize } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { capitalized, listed } from '@/lib/base/sentence';
import { type NormalDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { buildsOnUsers, cellsOf } from './export/cells';
import { type Normalize, haveSameBranches, pairColumns } from './export/column-pairs';
import type { EarlierReview } from './export/read-json';
import { grantWords, shortNames } from './export/words';
import type { Provenance, Review } from './types';

/** In the order in which they are listed, with the words that count them. */
const KINDS = {
  opened: ['way opened', 'ways opened'],
  warned: ['new warning', 'new warnings'],
  gained: ['right gained', 'rights gained'],
  joined: ['identity joined', 'identities joined'],
  changed: ['right changed', 'rights changed'],
  lost: ['right lost', 'rights lost'],
  left: ['identity left', 'identities left'],
  closed: ['way closed', 'ways closed'],
  cleared: ['warning cleared', 'warnings cleared'],
} as const;

export interface ReviewChange {
  readonly kind: keyof typeof KINDS;
  readonly sentence: string;
  /** Ids, as far as they apply. */
  readonly row?: string;
  readonly column?: string;
  readonly way?: string;
  /** Those who joined or left, or who have the way or the warning. */
  readonly identities?: readonly string[];
}

export interface ReviewChanges {
  readonly earlier: Provenance;
  readonly summary: string;
  /** What widens access comes first. */
  readonly changes: readonly ReviewChange[];
  readonly notes: readonly string[];
}

export interface ComparedReview extends Review {
  readonly since?: ReviewChanges;
}

type Side = EarlierReview;
type Row = Side['rows'][number];
type Column = Side['columns'][number];
type Right = Side['grants'][number];

function without(dns: readonly string[], others: readonly string[], normal: Normalize): string[] {
  const spelled = new Set(others);
  const candidates = dns.filter((dn) => !spelled.has(dn));
  if (candidates.length === 0) return [];
  const known = new Set(others.map(normal));
  return candidates.filter((dn) => !known.has(normal(dn)));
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

function cellWords(rights: readonly Right[]): string {
  return listed(rights.map(grantWords).sort()) || 'none';
}

function kindOfChange(
  before: readonly Right[],
  after: readonly Right[],
  normal: Normalize,
): ReviewChange['kind'] | undefined {
  if ([...before, ...after].some(({ undetermined }) => undetermined !== undefined))
    return cellWords(before) === cellWords(after) ? undefined : 'changed';
  const [keepsAll, addsNothing] = [covers(after, before, normal), covers(before, after, normal)];
  if (keepsAll) return addsNothing ? undefined : 'gained';
  return addsNothing ? 'lost' : 'changed';
}

/** A row's own rights in a column, and those that hold for it where it has none. */
function cellReader({ rows, grants }: Side) {
  const grantsAt = cellsOf(grants);
  const users = rows.find(({ kind }) => kind === 'users')?.id ?? '';
  return (row: Row, column: Column | undefined): { isOwn: boolean; rights: readonly Right[] } => {
    const own = column ? grantsAt(row.id, column.id) : [];
    const inherits = column && buildsOnUsers(row, own);
    return { isOwn: own.length > 0, rights: inherits ? [...grantsAt(users, column.id), ...own] : own };
  };
}

function rightChanges(before: Side, after: Side, normal: Normalize): ReviewChange[] {
  const rows = new Map([...before.rows, ...after.rows].map((row) => [row.id, row]));
  const [cellBefore, cellAfter] = [cellReader(before), cellReader(after)];
  return pairColumns(before.columns, after.columns, normal).flatMap((area) =>
    [...rows.values()].flatMap((row) => {
      const [was, is] = [cellBefore(row, area.before), cellAfter(row, area.after)];
      const kind = (was.isOwn || is.isOwn) && kindOfChange(was.rights, is.rights, normal);
      if (!kind) return [];
      const old = area.before ? `was ${cellWords(was.rights)}` : 'was not in the review';
      const now = area.after ? `is ${cellWords(is.rights)}` : 'is no longer in the review';
      return {
        kind,
        sentence: `${row.label}: ${area.name} ${old}, and ${now}.`,
        row: row.id,
        column: area.after?.id,
      };
    }),
  );
}

interface People {
  readonly identities: readonly string[];
}

function peopleChanges(
  was: People,
  is: People,
  normal: Normalize,
  sentence: (names: string, kind: 'joined' | 'left') => string,
): ReviewChange[] {
  const lists = {
    joined: without(is.identities, was.identities, normal),
    left: without(was.identities, is.identities, normal),
  };
  return (['joined', 'left'] as const).flatMap((kind) => {
    const identities = lists[kind];
    return identities.length > 0
      ? { kind, sentence: sentence(shortNames(identities), kind), identities }
      : [];
  });
}

function rowChanges(before: Side, after: Side, normal: Normalize): ReviewChange[] {
  const earlier = new Map(before.rows.map((row) => [row.id, row]));
  return after.rows.flatMap((row) =>
    peopleChanges(
      earlier.get(row.id) ?? row,
      row,
      normal,
      (names, kind) => `${names} ${kind} ${row.label}.`,
    ).map((change) => ({ ...change, row: row.id })),
  );
}

interface Finding extends People {
  readonly key: string;
  readonly sentence: string;
  readonly way?: string;
}

function findingChanges(
  before: readonly Finding[],
  after: readonly Finding[],
  [appeared, vanished]: readonly [ReviewChange['kind'], ReviewChange['kind']],
  normal: Normalize,
): ReviewChange[] {
  const earlier = new Map(before.map((finding) => [finding.key, finding]));
  const remaining = new Set(after.map(({ key }) => key));
  return [
    ...after.flatMap(({ key, ...finding }): ReviewChange | ReviewChange[] => {
      const was = earlier.get(key);
      if (!was) return { kind: appeared, ...finding };
      const words = (names: string, kind: string): string =>
        `${kind === 'joined' ? 'Now also' : 'No longer'} for ${names}: ${finding.sentence}`;
      return peopleChanges(was, finding, normal, words).map((change) => ({ ...change, way: finding.way }));
    }),
    ...before.flatMap(({ key, ...finding }) => (remaining.has(key) ? [] : { kind: vanished, ...finding })),
  ];
}

function waysOf({ paths }: Side): Finding[] {
  return paths.map(({ id, sentence, identities }) => ({ key: id, way: id, sentence, identities }));
}

/** One for each attribute, since the lines that tell its warnings apart may have moved. */
function warningsOf({ warnings }: Side): Finding[] {
  return [...new Set(warnings.map(({ attribute }) => attribute))].map((key) => {
    const own = warnings.filter(({ attribute }) => attribute === key);
    const sentence = own.map((warning) => warning.sentence).join(' ');
    return { key, sentence, identities: own.flatMap(({ identities }) => identities) };
  });
}

function summaryOf(changes: readonly ReviewChange[]): string {
  const counts = Object.entries(KINDS).flatMap(([kind, [one, many]]) => {
    const own = changes.filter((change) => change.kind === kind);
    const isOfPeople = kind === 'joined' || kind === 'left';
    const count = isOfPeople ? new Set(own.flatMap(({ identities }) => identities)).size : own.length;
    return count > 0 ? countOf(count, one, many) : [];
  });
  return counts.length > 0 ? `${capitalized(listed(counts))}.` : 'Nothing has changed.';
}

export function changesSince(earlier: EarlierReview, review: Review, schema: Schema): ReviewChanges {
  const normal = memoize((dn: string): NormalDn => {
    const normalized = normalizeDn(dn, schema, { allowUnknown: true });
    return normalized.ok ? normalized.value : (dn as NormalDn);
  });
  const order = Object.keys(KINDS);
  const changes = [
    ...findingChanges(waysOf(earlier), waysOf(review), ['opened', 'closed'], normal),
    ...findingChanges(warningsOf(earlier), warningsOf(review), ['warned', 'cleared'], normal),
    ...rightChanges(earlier, review, normal),
    ...rowChanges(earlier, review, normal),
  ].sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  const notes = [
    earlier.about.question !== review.about.question &&
      `The earlier review asked another question, which may account for differences: ${earlier.about.question}`,
    !haveSameBranches(earlier.columns, review.columns, normal) &&
      'The two tables have different branches, so a right may be listed whose condition only moved into a branch, or out of one.',
    review.undeterminedPaths.length > 0 &&
      changes.some(({ kind }) => kind === 'closed') &&
      'Not every way could be tried, so one that is listed as closed may only be undetermined.',
  ].filter((note) => typeof note === 'string');
  return { earlier: earlier.about, summary: summaryOf(changes), changes, notes };
}
