// Decides access for every identity, entry, attribute, value and connection, by one decision for each patch.
import { memoize, valueAt } from '@/lib/base/memo';
import { scaled } from '@/lib/base/steps';
import { lastSetting } from '@/lib/config/model/settings';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { isSaslIdentity } from '@/lib/simulator/operations/restrictions';
import type { KnownConditions } from '../../../partition/known-conditions';
import { partition } from '../../../partition/partition';
import { truthCode } from '../../../partition/rule-classifier';
import type { Region } from '../../../partition/tile';
import { EntryUnion } from '../../../partition/unions';
import type { AttributeKind, ValueKind } from './attribute-kinds';
import { Decider, type Result } from './decider';
import { type Part, Patch } from './patch';

export interface SurveyOptions {
  readonly known: KnownConditions;
  readonly identities: readonly number[];
  /** No patch has identities inside and outside one of these. */
  readonly marked?: readonly (readonly number[])[];
  readonly entries: readonly number[];
  readonly entryAt: (position: number) => TargetEntry;
  /** No part has entries of two areas. */
  readonly areaOf?: (position: number) => number;
  readonly kinds: readonly AttributeKind[];
  /** Whether a kind of attribute is asked about in an area. */
  readonly isAsked?: (kind: AttributeKind, area: number) => boolean;
  /** Attributes that are not asked about, but on which a patch's pairs must agree too. */
  readonly alsoAlikeOn?: readonly string[];
  readonly connections: readonly SimulatedConnection[];
  readonly maxExceptions?: number;
}

/** The results for all patches of a part, for one kind of attribute and value, over connections that get the same. */
export interface Layer {
  readonly part: Part;
  readonly kind: AttributeKind;
  readonly value: ValueKind;
  /** Positions in the list of connections. */
  readonly connections: number[];
  /** In the order of the part's patches. */
  readonly results: readonly Result[];
}

/** Kinds of attribute are partitioned apart where together they might make more classes of identities than this. */
const MAX_CLASSES_AT_ONCE = 32;

/** For each rule that is only for some attributes, its conditions on many identities and how many classes they make. */
function splitsOf(known: KnownConditions, { attribute }: AttributeKind): Map<string, number> {
  const { frontend, databases } = known.population.server;
  const splits = new Map<string, number>();
  for (const { rule } of [frontend, ...databases].flatMap(({ rules }) => rules.forAttribute(attribute))) {
    const { attributes, filter } = rule.source.target;
    const labels = (attributes && !filter ? rule.clauses.flatMap(known.of) : [])
      .filter(
        (each) => each.onIdentity && known.matching(each).some(({ identities }) => identities.length > 1),
      )
      .map(({ label }) => label);
    splits.set(labels.join(), labels.length + 1);
  }
  return splits;
}

function classCountOf(splits: ReadonlyMap<string, number>): number {
  return [...splits.values()].reduce((product, count) => product * count, 1);
}

function batchesOf({ known, kinds }: SurveyOptions): AttributeKind[][] {
  const batches: { kinds: AttributeKind[]; splits: Map<string, number> }[] = [];
  for (const kind of kinds) {
    const own = splitsOf(known, kind);
    const fitting = batches.find(
      ({ splits }) =>
        classCountOf(new Map([...splits, ...own])) <=
        Math.max(MAX_CLASSES_AT_ONCE, Math.min(classCountOf(splits), classCountOf(own))),
    );
    if (!fitting) batches.push({ kinds: [kind], splits: own });
    fitting?.kinds.push(kind);
    for (const [key, count] of own) fitting?.splits.set(key, count);
  }
  return batches.map((batch) => batch.kinds);
}

/** Those whom slapd may admit where it refuses others. */
function admittedApart({ population }: KnownConditions): number[][] {
  const replicators = population.server.databases.flatMap(
    ({ section }) => lastSetting(section, 'updatedn')?.value ?? [],
  );
  return [
    population.withoutEntry.filter((identity) => isSaslIdentity(population.dnOf(identity))),
    ...population.numbersOf(replicators).map((identity) => [identity]),
  ];
}

let ids = 0;

function* partsOf(options: SurveyOptions, kinds: readonly AttributeKind[]): Generator<number, Part[]> {
  const { known, identities, entryAt, areaOf = () => 0 } = options;
  const isWanted = new Uint8Array(known.population.dns.length);
  for (const identity of identities) isWanted[identity] = 1;
  const found = new Map<Region, Map<number, { entries: EntryUnion; patches: Map<string, Patch> }>>();
  for (const tile of partition([known], {
    ...options,
    attributes: [...kinds.map(({ attribute }) => attribute.name), ...(options.alsoAlikeOn ?? [])],
    marked: [identities, ...admittedApart(known), ...(options.marked ?? [])],
    markEntry: (position) => String(areaOf(position)),
  })) {
    if (typeof tile === 'number') {
      yield tile;
      continue;
    }
    if (!isWanted[tile.cell.members[0] ?? 0]) continue;
    const areas = valueAt(
      found,
      tile.region,
      () => new Map<number, { entries: EntryUnion; patches: Map<string, Patch> }>(),
    );
    const { entries, patches } = valueAt(areas, areaOf(tile.entries[0] ?? 0), () => ({
      entries: new EntryUnion(),
      patches: new Map<string, Patch>(),
    }));
    entries.add(tile);
    if (patches.get(tile.signature)?.tiles.push(tile)) continue;
    const patch = new Patch(ids++, tile);
    patches.set(tile.signature, patch);
    const request = known.request(patch.identity, entryAt(patch.position));
    for (const relation of tile.region.relations) {
      const truth = relation.compiled.test(request);
      if (truth !== false) patch.relations.set(relation, truth === true);
    }
  }
  return [...found].flatMap(([region, areas]) =>
    [...areas].map(([area, { entries, patches }]) => ({
      id: ids++,
      area,
      region,
      entries: entries.toSet(),
      patches: [...patches.values()],
    })),
  );
}

const connectionTestsOf = memoize(({ clauses }: CompiledRule) =>
  clauses
    .flatMap(({ conditions }) => conditions)
    .filter(({ condition: { kind } }) => kind === 'strength' || kind === 'network' || kind === 'address'),
);

function layersOf(part: Part, kind: AttributeKind, decider: Decider, options: SurveyOptions): Layer[] {
  const { known, entryAt, connections } = options;
  const entry = entryAt(part.patches[0]?.position ?? 0);
  const tests = (
    connections.length > 1
      ? known.population.server.accessDatabaseOf(entry.normalDn).rules.forEntry(entry)
      : []
  )
    .filter((rule) => connectionTestsOf(rule).length > 0 && rule.coversAttribute(kind.attribute) !== false)
    .flatMap(connectionTestsOf);
  const truths = connections.map((connection) =>
    tests.map(({ test }) => truthCode(test(known.request(0, entry, connection)))).join(''),
  );
  return kind.values.flatMap((value) => {
    const byRules = new Map<string | undefined, readonly Result[]>();
    const layers = new Map<string, Layer>();
    connections.forEach((connection, index) => {
      const earlier = byRules.get(truths[index]);
      const results = part.patches.map((patch, at) =>
        decider.decide(patch, part.region, kind, value, connection, earlier?.[at]),
      );
      byRules.set(truths[index], results);
      const key = `${truths[index]} ${results.map(({ outcome }) => outcome.id).join()}`;
      valueAt(layers, key, () => ({ part, kind, value, connections: [], results })).connections.push(index);
    });
    return [...layers.values()];
  });
}

/** Hands each layer to `visit`. */
export function* survey(options: SurveyOptions, visit: (layer: Layer) => void): Generator<number, void> {
  const decider = new Decider(options.known, options.entryAt);
  const batches = batchesOf(options);
  for (const [done, kinds] of batches.entries()) {
    const share = (within: number): number => (done + within) / batches.length;
    const parts = yield* scaled(partsOf(options, kinds), share(0), share(0.6));
    for (const [at, part] of parts.entries())
      for (const kind of kinds) {
        if (options.isAsked?.(kind, part.area) === false) continue;
        for (const layer of layersOf(part, kind, decider, options)) visit(layer);
        yield share(0.6 + (0.4 * at) / parts.length);
      }
  }
}
