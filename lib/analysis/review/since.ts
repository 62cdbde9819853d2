// What changed since an earlier review. Lines and rules are not compared, only what they come to.
import { memoize } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { capitalized, listed } from '@/lib/base/sentence';
import { type NormalDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Simulator } from '@/lib/simulator/simulator';
import type { Normalize } from './export/compare/column-pairs';
import { rightChanges, without } from './export/compare/rights';
import type { EarlierReview } from './export/read-json';
import { shortNames } from './export/words';
import { caveatAboutExport } from './summary';
import type { Provenance, Review } from './types';
import { mayStillWork } from './ways/search/repeat-way';

/** In the order in which they are listed, with the words that count them. */
const KINDS = {
  opened: ['way opened', 'ways opened'],
  closed: ['way closed', 'ways closed'],
  surfaced: ['longer way now listed', 'longer ways now listed'],
  hidden: ['way no longer listed', 'ways no longer listed'],
  warned: ['new warning', 'new warnings'],
  cleared: ['warning cleared', 'warnings cleared'],
  joined: ['identity joined', 'identities joined'],
  left: ['identity left', 'identities left'],
  gained: ['right gained', 'rights gained'],
  changed: ['right changed', 'rights changed'],
  lost: ['right lost', 'rights lost'],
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
  /** Ways and warnings first, then people, then rights. */
  readonly changes: readonly ReviewChange[];
  readonly notes: readonly string[];
}

export interface ComparedReview extends Review {
  readonly since?: ReviewChanges;
}

type Side = EarlierReview;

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

/** A review lists only the shortest ways to a right, so a longer one may come and go with a shorter one. */
function wayChanges(before: Side, after: Side, simulator: Simulator, normal: Normalize): ReviewChange[] {
  const changes = findingChanges(waysOf(before), waysOf(after), ['opened', 'closed'], normal);
  const mayLackEntries = !!caveatAboutExport(simulator.server);
  const lengths = new Map([...before.paths, ...after.paths].map(({ id, steps }) => [id, steps.length]));
  const hasShorter = (
    { way = '', identities = [] }: ReviewChange,
    kinds: readonly ReviewChange['kind'][],
  ): boolean => {
    const shorter = changes.filter(
      (other) => kinds.includes(other.kind) && (lengths.get(other.way ?? '') ?? 0) < (lengths.get(way) ?? 0),
    );
    return (
      without(
        identities,
        shorter.flatMap((other) => other.identities ?? []),
        normal,
      ).length === 0
    );
  };
  return changes.map((change) => {
    if (change.kind === 'opened' && hasShorter(change, ['closed', 'left']))
      return {
        ...change,
        kind: 'surfaced',
        sentence: `${change.sentence} A shorter way may have hidden it before.`,
      };
    if (change.kind === 'closed' && hasShorter(change, ['opened', 'joined']))
      return {
        ...change,
        kind: 'hidden',
        sentence: `${change.sentence} A shorter way may only hide it now.`,
      };
    const earlier = before.paths.find(({ id }) => id === change.way);
    if (change.kind === 'closed' && earlier && mayStillWork(simulator, earlier, mayLackEntries))
      return { ...change, kind: 'hidden', sentence: `${change.sentence} Its steps may still work.` };
    return change;
  });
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

export function changesSince(earlier: EarlierReview, review: Review, simulator: Simulator): ReviewChanges {
  const { dataset } = simulator.server;
  const normal = memoize((dn: string): NormalDn => {
    const normalized = normalizeDn(dn, dataset.schema, { allowUnknown: true });
    return normalized.ok ? normalized.value : (dn as NormalDn);
  });
  const order = Object.keys(KINDS);
  const changes: ReviewChange[] = [
    ...wayChanges(earlier, review, simulator, normal),
    ...findingChanges(warningsOf(earlier), warningsOf(review), ['warned', 'cleared'], normal),
    ...rightChanges(earlier, review, dataset, normal),
    ...rowChanges(earlier, review, normal),
  ];
  changes.sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
  const notes = [
    earlier.about.question !== review.about.question &&
      `The earlier review asked another question, which may account for differences: ${earlier.about.question}`,
    changes.length > 0 && caveatAboutExport(simulator.server),
    review.undeterminedPaths.length > 0 &&
      changes.some(({ kind }) => kind === 'closed') &&
      'Not every way could be tried, so one that is listed as closed may still be open with other steps.',
  ].filter((note) => typeof note === 'string');
  return { earlier: earlier.about, summary: summaryOf(changes), changes, notes };
}
