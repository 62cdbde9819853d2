import { bindDnOf } from '@/lib/amavis/lookup/simulate';
import { computeImpact } from '@/lib/analysis/impact/impact';
import type { Impact, SideName } from '@/lib/analysis/impact/types';
import { finish } from '@/lib/base/steps';
import { loadConfigFromFiles } from '@/lib/config/load';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { loadDatasetInSteps, type LoadedDataset } from '@/lib/ldap/dataset/dataset-load';
import type { DirectorySearch } from '@/lib/ldap/dataset/directory';
import { createSimulator, type Simulator } from '@/lib/simulator/simulator';
import { matrixCsv, whoCanCsv } from './access/csv';
import { describeRules } from './access/describe-rules';
import { directiveMatches } from './access/directive-matches';
import { matrix, type MatrixInput } from './access/matrix';
import { subtreeAccess } from './access/subtree-access';
import { whoCan, type WhoCanInput } from './access/who-can';
import { ask } from './ask';
import { expectationReport, removedExpectationNotes, whoCanExpectation } from './expectations';
import { limitsOverview } from './limits';
import { mailExamples, mailLookup } from './mail';
import { groupAt, overview } from './overview';
import { proxyGraph } from './proxy-graph';
import { suggestAttributes, suggestDns } from './suggestions';
import { directoryFor, viewerNotes, type Viewer } from './viewed-directory';

interface Viewed {
  readonly viewer?: Viewer;
}

/** All that the screens ask. Inputs and outputs are plain data. */
const QUERIES = {
  overview,
  groupAt,
  matrixCsv: (simulator: Simulator, input: MatrixInput) => matrixCsv(matrix(simulator, input)),
  whoCanCsv: (simulator: Simulator, input: WhoCanInput) => whoCanCsv(whoCan(simulator, input)),
  ask,
  rules: describeRules,
  matrix,
  subtreeAccess,
  whoCan,
  whoCanExpectation,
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
  datasetProblems: (_simulator: Simulator, _input: null, loaded: LoadedDataset) => loaded.problems,
};

/** The queries that may take seconds. Each yields its progress, from 0 to 1. */
const LONG_QUERIES = {
  expectationReport,
  *impact(
    _simulator: Simulator,
    { before, after }: Record<SideName, ConfigFiles>,
    simulate: (draft: ConfigFiles) => Simulator,
  ): Generator<number, Impact> {
    const impact = yield* computeImpact({ before: simulate(before), after: simulate(after) });
    return { ...impact, notes: [...impact.notes, ...removedExpectationNotes(before.files, after.files)] };
  },
};

type Queries = typeof QUERIES & typeof LONG_QUERIES;
type Finished<T> = T extends Generator<number, infer Result> ? Result : Awaited<T>;

export type QueryName = keyof Queries;
export type QueryInput<Name extends QueryName> =
  Parameters<Queries[Name]> extends [unknown, infer Input, ...unknown[]] ? Input : null;
export type QueryOutput<Name extends QueryName> = Finished<ReturnType<Queries[Name]>>;

interface ConfigFiles {
  readonly files: readonly SourceFile[];
  readonly mainPath: string;
  readonly release: Release;
}

type OnProgress = (share: number) => void;

/** A draft and a dataset, ready for questions. The dataset is read again only when it or the schema changes. */
export class Explorer {
  private ldif = '';
  private loaded: LoadedDataset | undefined;
  private simulator: Simulator | undefined;

  setLdif(ldif: string): void {
    this.ldif = ldif;
    this.loaded = this.simulator = undefined;
  }

  open({ files, mainPath, release }: ConfigFiles, onProgress?: OnProgress): void {
    const config = loadConfigFromFiles(files, mainPath, release);
    if (!this.loaded?.dataset.schema.isSameAs(config.schema)) {
      // Release the old entries first, or two datasets would be in memory at once.
      this.loaded = this.simulator = undefined;
      this.loaded = finish(loadDatasetInSteps(this.ldif, config.schema), onProgress);
    }
    this.simulator = createSimulator(config, this.loaded.dataset);
  }

  run<Name extends QueryName>(
    name: Name,
    input: QueryInput<Name>,
    onProgress?: OnProgress,
  ): QueryOutput<Name> | Promise<QueryOutput<Name>> {
    const { simulator, loaded } = this;
    if (!simulator || !loaded) throw new Error('Open a draft before asking about it.');
    const query = { ...QUERIES, ...LONG_QUERIES }[name] as (...given: unknown[]) => unknown;
    if (!(name in LONG_QUERIES)) return query(simulator, input, loaded) as QueryOutput<Name>;
    const steps = query(simulator, input, this.simulatorsSharing(loaded));
    return finish(steps as Generator<number, QueryOutput<Name>>, onProgress);
  }

  /** Simulates other versions than the draft. Those with the same schema share one reading of the dataset. */
  private simulatorsSharing({ dataset: open }: LoadedDataset): (draft: ConfigFiles) => Simulator {
    const datasets = [open];
    return ({ files, mainPath, release }) => {
      const config = loadConfigFromFiles(files, mainPath, release);
      const dataset =
        datasets.find(({ schema }) => schema.isSameAs(config.schema)) ??
        finish(loadDatasetInSteps(this.ldif, config.schema)).dataset;
      datasets.push(dataset);
      return createSimulator(config, dataset);
    };
  }
}
