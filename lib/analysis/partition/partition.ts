// Splits all pairs of identity and entry into a few tiles. Identities fall into classes by the conditions on them
// alone, and entries by the rules that cover them. A condition on both, such as `self` or `dnattr`, either
// matches many identities and splits the classes, or few, and then each such pair gets a tile of its own.
import { valueAt } from '@/lib/base/memo';
import { scaled } from '@/lib/base/steps';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { Population } from './population';
import { type MatchingIdentities, type EntryProfile, RuleClassifier, truthCode } from './rule-classifier';
import { type Tile, pairCount } from './tile';

export interface PartitionOptions {
  /** Only rules that can cover one of these count. */
  readonly attributes: readonly string[];
  readonly connections: readonly SimulatedConnection[];
  /** Positions in the dataset. The default is all. */
  readonly entries?: readonly number[];
  /** Further ways to tell identities, and entries, apart. */
  readonly markIdentity?: (identity: number) => boolean;
  readonly markEntry?: (position: number) => string;
  /** Give each identity's pair with its own entry a tile of its own. */
  readonly separatesOwnEntry?: boolean;
  /** If a condition matches at most this many identities on an entry, each pair gets its own tile. */
  readonly maxExceptions?: number;
}

interface EntryClass {
  readonly signature: number;
  readonly shared: readonly MatchingIdentities[];
  readonly entries: number[];
  readonly exceptions: { entry: number; identity: number; labels: string }[];
}

const PROGRESS_INTERVAL = 1000;

function* classifyIdentities(
  classifiers: readonly RuleClassifier[],
  { markIdentity }: PartitionOptions,
): Generator<number, Int32Array> {
  const classOf = new Int32Array(classifiers[0]?.population.dns.length ?? 0);
  const tests = [
    ...classifiers.flatMap((classifier) => classifier.identityTests()),
    ...(markIdentity ? [markIdentity] : []),
  ];
  for (const [done, test] of tests.entries()) {
    const refined = new Map<number, number>();
    classOf.forEach((before, identity) => {
      classOf[identity] = valueAt(refined, before * 3 + truthCode(test(identity)), () => refined.size);
    });
    yield done / tests.length;
  }
  return classOf;
}

/** For each identity in any of the lists, the labels of the lists that hold it. */
function labelsByIdentity(lists: readonly MatchingIdentities[]): Map<number, string> {
  const labels = new Map<number, string>();
  for (const { label, identities } of lists)
    for (const identity of identities) labels.set(identity, `${labels.get(identity) ?? ''} ${label}`);
  return labels;
}

function* classifyEntries(
  classifiers: readonly RuleClassifier[],
  options: PartitionOptions,
): Generator<number, EntryClass[]> {
  const { markEntry, separatesOwnEntry, maxExceptions = 16 } = options;
  const positions =
    options.entries ?? classifiers[0]?.population.entries.map((_, position) => position) ?? [];
  const signatures = new Map<string, number>();
  const classes = new Map<string, EntryClass>();
  for (const [done, entry] of positions.entries()) {
    const profile: EntryProfile = { signature: '', matching: [] };
    for (const classifier of classifiers) classifier.addProfile(entry, profile);
    const shared = profile.matching.filter(({ identities }) => identities.length > maxExceptions);
    const few = profile.matching.filter(({ identities }) => identities.length <= maxExceptions);
    if (separatesOwnEntry) few.push({ label: 'own', id: 0, identities: [entry + 1] });

    const signature = valueAt(signatures, profile.signature, () => signatures.size);
    const key = `${signature} ${markEntry?.(entry)} ${shared.map(({ label, id }) => `${label}:${id}`).join()}`;
    const entryClass = valueAt(classes, key, () => ({ signature, shared, entries: [], exceptions: [] }));
    entryClass.entries.push(entry);
    for (const [identity, labels] of labelsByIdentity(few))
      entryClass.exceptions.push({ entry, identity, labels });
    if (done % PROGRESS_INTERVAL === 0) yield done / positions.length;
  }
  return [...classes.values()];
}

function* tilesOf(
  { signature, shared, entries, exceptions }: EntryClass,
  classOf: Int32Array,
  classes: readonly (readonly number[])[],
): Generator<Tile> {
  const labels = labelsByIdentity(shared);
  const cellKey = (identity: number): string =>
    `${signature} ${classOf[identity]}${labels.get(identity) ?? ''}`;
  const cells = new Map<string, { members: number[] }>();
  const taken = new Map<number | undefined, Set<number>>();
  for (const identity of labels.keys()) {
    valueAt(cells, cellKey(identity), () => ({ members: [] })).members.push(identity);
    valueAt(taken, classOf[identity], () => new Set<number>()).add(identity);
  }

  const excludedPairs = new Map<string, Map<number, Set<number>>>();
  for (const exception of exceptions) {
    const { entry, identity } = exception;
    const key = cellKey(identity);
    valueAt(
      valueAt(excludedPairs, key, () => new Map<number, Set<number>>()),
      identity,
      () => new Set<number>(),
    ).add(entry);
    yield { signature: key + exception.labels, cell: { members: [identity] }, entries: [entry] };
  }
  const remainders = classes.map(
    (members, number) => [`${signature} ${number}`, { members, without: taken.get(number) }] as const,
  );
  for (const [key, cell] of [...cells, ...remainders]) {
    const tile: Tile = { signature: key, cell, entries, excludedPairs: excludedPairs.get(key) };
    if (pairCount(tile) > 0) yield tile;
  }
}

/**
 * Gives each pair in exactly one tile, which holds under every population's rules. The populations must list the
 * same identities. The numbers that it also yields are its progress, from 0 to 1.
 */
export function* partition(
  populations: readonly Population[],
  options: PartitionOptions,
): Generator<Tile | number> {
  const classifiers = populations.map(
    (population, index) =>
      new RuleClassifier(`${index}.`, population, options.attributes, options.connections),
  );
  const classOf = yield* scaled(classifyIdentities(classifiers, options), 0, 0.2);
  const classes: number[][] = [];
  classOf.forEach((number, identity) => (classes[number] ??= []).push(identity));
  const entryClasses = yield* scaled(classifyEntries(classifiers, options), 0.2, 0.7);
  let tiles = 0;
  for (const [done, entryClass] of entryClasses.entries()) {
    for (const tile of tilesOf(entryClass, classOf, classes)) {
      yield tile;
      if (++tiles % PROGRESS_INTERVAL === 0) yield 0.7 + (0.3 * done) / entryClasses.length;
    }
  }
}
