// Splits all pairs of identity and entry into a few tiles. Entries fall into regions by the rules that cover them,
// and in each region identities fall into classes by those rules' conditions on them alone. A condition on both,
// such as `self` or `dnattr`, either matches many identities and splits the classes, or few, and then each such
// pair gets a tile of its own.
import { valueAt } from '@/lib/base/memo';
import { scaled } from '@/lib/base/steps';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { IdentitySorter } from './identity-classes';
import { KnownConditions, type MatchingIdentities } from './known-conditions';
import { ANONYMOUS, type Population } from './population';
import { type EntryProfile, RuleClassifier } from './rule-classifier';
import { type IdentityClass, type Region, type Tile, pairCount } from './tile';

export interface PartitionOptions {
  /** Only rules that can decide about one of these count. */
  readonly attributes: readonly string[];
  readonly connections: readonly SimulatedConnection[];
  /** Positions in the dataset. The default is all. */
  readonly entries?: readonly number[];
  /** The entry at a position, for entries that the dataset does not hold. */
  readonly entryAt?: (position: number, population: Population) => TargetEntry;
  /** Further ways to tell identities, and entries, apart. No tile has identities inside and outside one list. */
  readonly marked?: readonly (readonly number[])[];
  readonly markEntry?: (position: number) => string;
  /** Give each identity's pair with its own entry a tile of its own. */
  readonly separatesOwnEntry?: boolean;
  /** If a condition matches at most this many identities on an entry, each pair gets its own tile. */
  readonly maxExceptions?: number;
}

interface EntryClass {
  /** That of the first entry in its region. */
  readonly profile: EntryProfile;
  readonly shared: readonly MatchingIdentities[];
  readonly entries: number[];
  readonly exceptions: { entry: number; identity: number; labels: string }[];
}

const PROGRESS_INTERVAL = 1000;

/** For each identity in any of the lists, the labels of the lists that hold it. */
function labelsByIdentity(
  lists: readonly Pick<MatchingIdentities, 'label' | 'identities'>[],
): Map<number, string> {
  const labels = new Map<number, string>();
  for (const { label, identities } of lists)
    for (const identity of identities) labels.set(identity, `${labels.get(identity) ?? ''} ${label}`);
  return labels;
}

function* classifyEntries(
  sides: readonly KnownConditions[],
  options: PartitionOptions,
): Generator<number, EntryClass[]> {
  const { markEntry, separatesOwnEntry, maxExceptions = 16, attributes, connections, entryAt } = options;
  const classifiers = sides.map((known) => ({
    population: known.population,
    classifier: new RuleClassifier(known, attributes, connections),
  }));
  const positions = options.entries ?? sides[0]?.population.entries.map((_, position) => position) ?? [];
  const profiles = new Map<string, EntryProfile>();
  const classes = new Map<string, EntryClass>();
  for (const [done, entry] of positions.entries()) {
    const own: EntryProfile = { signature: '', coverages: [], relations: [], matching: [] };
    for (const { population, classifier } of classifiers)
      classifier.addProfile(entryAt?.(entry, population) ?? population.entryAt(entry), own);
    const shared = own.matching.filter(({ identities }) => identities.length > maxExceptions);
    const few = own.matching.filter(({ identities }) => identities.length <= maxExceptions);
    if (separatesOwnEntry) few.push({ label: 'own', id: 0, isSure: true, identities: [entry + 1] });

    let key = `${own.signature} ${markEntry?.(entry)}`;
    for (const { label, id } of shared) key += ` ${label}:${id}`;
    const entryClass = valueAt(classes, key, () => ({
      profile: valueAt(profiles, own.signature, () => own),
      shared,
      entries: [],
      exceptions: [],
    }));
    entryClass.entries.push(entry);
    const [only] = few;
    if (only && few.length === 1)
      for (const identity of only.identities)
        entryClass.exceptions.push({ entry, identity, labels: ` ${only.label}` });
    else if (only)
      for (const [identity, labels] of labelsByIdentity(few))
        entryClass.exceptions.push({ entry, identity, labels });
    if (done % PROGRESS_INTERVAL === 0) yield done / positions.length;
  }
  return [...classes.values()];
}

function* tilesOf({ shared, entries, exceptions }: EntryClass, region: Region): Generator<Tile> {
  const { classes } = region;
  const labels = labelsByIdentity(shared);
  const signatureOf = (identity: number): string =>
    `${region.id} ${classes.of(identity).id}${labels.get(identity) ?? ''}`;
  const cells = new Map<string, { identityClass: IdentityClass; members: number[] }>();
  const taken = new Map<IdentityClass, Set<number>>();
  for (const identity of labels.keys()) {
    const identityClass = classes.of(identity);
    valueAt(cells, signatureOf(identity), () => ({ identityClass, members: [] })).members.push(identity);
    valueAt(taken, identityClass, () => new Set(identityClass.without)).add(identity);
  }

  const excludedPairs = new Map<string, Map<number, Set<number>>>();
  for (const { entry, identity, labels: own } of exceptions) {
    const signature = signatureOf(identity);
    valueAt(
      valueAt(excludedPairs, signature, () => new Map<number, Set<number>>()),
      identity,
      () => new Set<number>(),
    ).add(entry);
    const identityClass = classes.of(identity);
    yield {
      signature: signature + own,
      region,
      identityClass,
      cell: { members: [identity] },
      entries: [entry],
    };
  }
  const remainders = classes.all.map((identityClass) => {
    const { id, members, without } = identityClass;
    return [
      `${region.id} ${id}`,
      { identityClass, members, without: taken.get(identityClass) ?? without },
    ] as const;
  });
  for (const [signature, cell] of [...cells, ...remainders]) {
    const { identityClass } = cell;
    const tile = {
      signature,
      region,
      identityClass,
      cell,
      entries,
      excludedPairs: excludedPairs.get(signature),
    };
    if (pairCount(tile) > 0) yield tile;
  }
}

function listsOf({ coverages }: EntryProfile): (readonly number[])[] {
  return coverages.flatMap(({ lists }) => lists.map(({ identities }) => identities));
}

/**
 * Gives each pair in exactly one tile, which holds under every population's rules. The populations must list the
 * same identities. The numbers that it also yields are its progress, from 0 to 1.
 */
export function* partition(
  populations: readonly (Population | KnownConditions)[],
  options: PartitionOptions,
): Generator<Tile | number> {
  const sides = populations.map((each) =>
    each instanceof KnownConditions ? each : KnownConditions.for(each),
  );
  const entryClasses = yield* scaled(classifyEntries(sides, options), 0, 0.6);
  const sorter = new IdentitySorter(
    sides[0]?.population.dns.length ?? 0,
    [[ANONYMOUS], ...(options.marked ?? [])],
    [...new Set(entryClasses.map(({ profile }) => profile))].map(listsOf),
  );
  const regions = new Map<EntryProfile, Region>();
  let tiles = 0;
  for (const [done, entryClass] of entryClasses.entries()) {
    const { profile } = entryClass;
    const region = valueAt(regions, profile, () => ({
      id: regions.size,
      classes: sorter.classesFor(listsOf(profile)),
      relations: profile.relations,
    }));
    for (const tile of tilesOf(entryClass, region)) {
      yield tile;
      if (++tiles % PROGRESS_INTERVAL === 0) yield 0.6 + (0.4 * done) / entryClasses.length;
    }
  }
}
