import { bindDnOf } from '@/lib/amavis/lookup/simulate';
import type { Impact, SideName } from '@/lib/analysis/impact/types';
import { type PinnedClient, pinClient } from '@/lib/analysis/replay/pin-client';
import { notReplayed, replayTraffic } from '@/lib/analysis/replay/replay';
import type { Replay } from '@/lib/analysis/replay/types';
import { tighten } from '@/lib/analysis/tighten/tighten';
import type { TightenInput, Tightening } from '@/lib/analysis/tighten/types';
import { finish, scaled } from '@/lib/base/steps';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Config } from '@/lib/config/model/types';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { loadDatasetInSteps, type LoadedDataset } from '@/lib/ldap/dataset/dataset-load';
import type { DirectorySearch } from '@/lib/ldap/dataset/directory';
import { SeedRefused } from '@/lib/simulator/seed';
import { createSimulator, type Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { matrixCsv, whoCanCsv } from './access/csv';
import { describeRules } from './access/describe-rules';
import { directiveMatches } from './access/directive-matches';
import { kindredAttributes } from './access/kindred-attributes';
import { matrix } from './access/matrix';
import { subtreeAccess } from './access/subtree-access';
import { whoCanInSteps } from './access/who-can';
import { ask } from './ask';
import { type ConfigFiles, loadWithFix } from './config-files';
import { type DatasetReport, datasetReport } from './dataset-report';
import { expectationReport, removedExpectationNotes, whoCanExpectation } from './expectations';
import { explainText } from './explain-text';
import { limitsOverview } from './limits';
import { mailExamples, mailLookup } from './mail';
import { accountWithoutMemberOf, blockedAccount, groupAt, overview } from './overview';
import { proxyGraph } from './proxy-graph';
import { REVIEW_QUERIES, reviewDraft } from './review';
import { impactBetween, seedAdditions, SeedCache, NO_SEED_BEFORE } from './seeds';
import { askAfter, keptSteps } from './story';
import { suggestAttributes, suggestDns } from './suggestions';
import { type WithTraffic, adviseIndexes, clientIn, countClauses, trafficQuestion } from './traffic';
import { directoryFor, viewerNotes, type Viewer } from './viewed-directory';

interface Viewed {
  readonly viewer?: Viewer;
}

/** All that the screens ask. Inputs and outputs are plain data. */
const QUERIES = {
  overview,
  groupAt,
  blockedAccount,
  accountWithoutMemberOf,
  matrixCsv,
  ...REVIEW_QUERIES,
  ask,
  askAfter,
  keptSteps,
  explain: explainText,
  rules: describeRules,
  matrix,
  subtreeAccess,
  whoCanExpectation,
  kindredAttributes,
  limitsOverview,
  mailLookup,
  mailExamples,
  mailBindDn: bindDnOf,
  proxyGraph,
  directiveMatches,
  normalDn: ({ resolver }: Simulator, dn: string) => resolver.dn('entry', dn),
  suggestDns,
  suggestAttributes,
  viewerNotes,
  roots: (simulator: Simulator, { viewer }: Viewed) => directoryFor(simulator, viewer).roots(),
  children: (simulator: Simulator, { viewer, dn }: Viewed & { dn: string }) =>
    directoryFor(simulator, viewer).children(dn),
  entry: (simulator: Simulator, { viewer, dn }: Viewed & { dn: string }) =>
    directoryFor(simulator, viewer).entry(dn),
  search: (simulator: Simulator, { viewer, search }: Viewed & { search: DirectorySearch }) =>
    directoryFor(simulator, viewer).search(search),
  datasetProblems: (_simulator: Simulator, _input: null, { problems }: Context) => problems,
  seedAdditions,
  trafficQuestion,
  indexAdvice: adviseIndexes,
};

/** A seed changes none of these, so they need not wait for it, and still answer when it is refused. */
const ON_STORED_ENTRIES: readonly QueryName[] = [
  'datasetProblems',
  'datasetReport',
  'normalDn',
  'suggestDns',
  'seedAdditions',
  'seedRefusal',
  'impact',
  'replay',
  'pinClient',
  'trafficQuestion',
  'indexAdvice',
];

/** What a query may need besides the draft's simulator. */
interface Context extends WithTraffic, Pick<LoadedDataset, 'problems'> {
  readonly ldif: string;
  readonly seeds: SeedCache;
  /** The entries under any version of the configuration, as they are stored. */
  readonly under: (version: ConfigFiles) => { config: Config; dataset: Dataset };
  readonly simulate: (version: ConfigFiles) => Generator<number, Simulator | SeedRefused>;
}

/** Of an impact's progress, for each side. */
const SEEDING_SHARE = 0.05;

function* bothSides(
  versions: Record<SideName, ConfigFiles>,
  { simulate }: Context,
): Generator<number, { before: Simulator | SeedRefused; after: Simulator }> {
  const before = yield* scaled(simulate(versions.before), 0, SEEDING_SHARE);
  const after = yield* scaled(simulate(versions.after), SEEDING_SHARE, 2 * SEEDING_SHARE);
  if (after instanceof SeedRefused) throw after;
  return { before, after };
}

/** The queries that may take seconds. Each yields its progress, from 0 to 1. */
const LONG_QUERIES = {
  whoCan: whoCanInSteps,
  whoCanCsv,
  expectationReport,
  /** Why the draft's overlays would refuse the dataset as a seed, if they would. */
  *seedRefusal({ server }: Simulator, _input: null, { seeds }: Context): Generator<number, string | null> {
    const seeded = yield* seeds.of(server.config, server.dataset);
    return seeded instanceof SeedRefused ? seeded.message : null;
  },
  datasetReport(
    _simulator: Simulator,
    { before, after }: { before?: ConfigFiles; after: ConfigFiles },
    { ldif, under }: Context,
  ): Generator<number, DatasetReport | null> {
    return datasetReport(ldif, () => under(after), before && (() => under(before)));
  },
  *impact(
    _simulator: Simulator,
    versions: Record<SideName, ConfigFiles>,
    context: Context,
  ): Generator<number, Impact> {
    const { before, after } = yield* bothSides(versions, context);
    const impact = yield* scaled(impactBetween(before, after, context.traffic), 2 * SEEDING_SHARE, 1);
    const removed = removedExpectationNotes(versions.before.files, versions.after.files);
    return { ...impact, notes: [...impact.notes, ...removed] };
  },
  *replay(
    _simulator: Simulator,
    versions: Record<SideName, ConfigFiles>,
    context: Context,
  ): Generator<number, Replay | null> {
    if (!context.traffic) return null;
    const { before, after } = yield* bothSides(versions, context);
    if (before instanceof SeedRefused) return notReplayed(NO_SEED_BEFORE);
    return yield* scaled(replayTraffic({ before, after }, context.traffic), 2 * SEEDING_SHARE, 1);
  },
  clauseUsage: countClauses,
  review: reviewDraft,
  tighten(
    simulator: Simulator,
    { draft, ...input }: TightenInput & { draft: ConfigFiles },
    { traffic }: Context,
  ): Generator<number, Tightening> {
    return tighten(simulator, traffic, input, (fix) => loadWithFix(draft, fix));
  },
  *pinClient(
    _simulator: Simulator,
    { saved, clientId, text }: { saved: ConfigFiles; clientId: string; text: string | undefined },
    { traffic, simulate }: Context,
  ): Generator<number, PinnedClient> {
    const simulator = yield* simulate(saved);
    if (simulator instanceof SeedRefused) throw simulator;
    return pinClient(simulator, clientIn(traffic, clientId), text);
  },
};

type Queries = typeof QUERIES & typeof LONG_QUERIES;
type Finished<T> = T extends Generator<number, infer Result> ? Result : Awaited<T>;

export type QueryName = keyof Queries;
export type QueryInput<Name extends QueryName> =
  Parameters<Queries[Name]> extends [unknown, infer Input, ...unknown[]] ? Input : null;
export type QueryOutput<Name extends QueryName> = Finished<ReturnType<Queries[Name]>>;

type OnProgress = (share: number) => void;

/** A draft and a dataset, ready for questions. The dataset is read again only when it or the schema changes. */
export class Explorer {
  private ldif = '';
  private loaded: LoadedDataset | undefined;
  private simulator: Simulator | undefined;
  private traffic: Traffic | undefined;
  private isSeed = false;
  private seeds = new SeedCache();
  private seededSimulator: Simulator | undefined;

  setLdif(ldif: string): void {
    this.ldif = ldif;
    this.forgetEntries();
  }

  setTraffic(traffic: Traffic | undefined): void {
    this.traffic = traffic;
  }

  /** A seed is loaded as ldapadd would, through the overlays of each configuration that is simulated. */
  setSeed(isSeed: boolean): void {
    this.isSeed = isSeed;
  }

  open({ files, mainPath, release }: ConfigFiles, onProgress?: OnProgress): void {
    const config = loadConfigFromFiles(files, mainPath, release);
    if (!this.loaded?.dataset.schema.isSameAs(config.schema)) {
      // Release the old entries first, or two datasets would be in memory at once.
      this.forgetEntries();
      this.loaded = finish(loadDatasetInSteps(this.ldif, config.schema), onProgress);
    }
    this.simulator = createSimulator(config, this.loaded.dataset);
    this.seededSimulator = undefined;
  }

  /** Loads the seed if a query needs it. `run` does so too, but cannot report it apart. Throws `SeedRefused`. */
  simulatorFor(name: QueryName, onProgress?: OnProgress): Simulator {
    if (!this.simulator) throw new Error('Open a draft before asking about it.');
    if (!this.isSeed || ON_STORED_ENTRIES.includes(name)) return this.simulator;
    if (this.seededSimulator) return this.seededSimulator;
    const { config, dataset } = this.simulator.server;
    const seeded = finish(this.seeds.of(config, dataset), onProgress);
    if (seeded instanceof SeedRefused) throw seeded;
    return (this.seededSimulator = createSimulator(config, seeded));
  }

  run<Name extends QueryName>(
    name: Name,
    input: QueryInput<Name>,
    onProgress?: OnProgress,
  ): QueryOutput<Name> | Promise<QueryOutput<Name>> {
    this.simulatorFor(name, onProgress);
    return finish(this.steps(name, input), onProgress);
  }

  /** `run` in steps, between which other queries may run. It stays with the draft that was open at its start. */
  *steps<Name extends QueryName>(name: Name, input: QueryInput<Name>): Generator<number, QueryOutput<Name>> {
    const { loaded } = this;
    if (!loaded) throw new Error('Open a draft before asking about it.');
    const query = { ...QUERIES, ...LONG_QUERIES }[name] as (...given: unknown[]) => unknown;
    const answer = query(this.simulatorFor(name), input, this.contextOn(loaded));
    return name in LONG_QUERIES
      ? yield* answer as Generator<number, QueryOutput<Name>>
      : (answer as QueryOutput<Name>);
  }

  private forgetEntries(): void {
    this.loaded = this.simulator = this.seededSimulator = undefined;
    this.seeds = new SeedCache();
  }

  /** Versions with the same schema share one reading of the dataset. */
  private contextOn({ dataset: open, problems }: LoadedDataset): Context {
    const { ldif, isSeed, seeds, traffic } = this;
    const datasets = [open];
    const under: Context['under'] = ({ files, mainPath, release }) => {
      const config = loadConfigFromFiles(files, mainPath, release);
      const dataset =
        datasets.find(({ schema }) => schema.isSameAs(config.schema)) ??
        finish(loadDatasetInSteps(ldif, config.schema)).dataset;
      datasets.push(dataset);
      return { config, dataset };
    };
    const simulate: Context['simulate'] = function* (version) {
      const { config, dataset } = under(version);
      const loaded = isSeed ? yield* seeds.of(config, dataset) : dataset;
      return loaded instanceof SeedRefused ? loaded : createSimulator(config, loaded);
    };
    return { ldif, problems, seeds, traffic, under, simulate };
  }
}
