import { loadConfigFromFiles } from '@/lib/config/load';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { loadDatasetInSteps, type LoadedDataset } from '@/lib/ldap/dataset-load';
import type { DirectorySearch } from '@/lib/ldap/directory';
import type { Schema } from '@/lib/ldap/schema/schema';
import { createSimulator, type Simulator } from '@/lib/policy/simulator';
import { ask } from './ask';
import { matrixCsv, whoCanCsv } from './csv';
import { ladder } from './ladder';
import { limitsOverview } from './limits';
import { matrix, type MatrixInput } from './matrix';
import { groupAt, overview } from './overview';
import { proxyGraph } from './proxy-graph';
import { reach } from './reach';
import { suggestAttributes, suggestDns } from './suggestions';
import { subtreeAccess } from './subtree-access';
import { directoryFor, type Viewer } from './viewed-directory';
import { whoCan, type WhoCanInput } from './who-can';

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
  ladder,
  matrix,
  subtreeAccess,
  whoCan,

  limitsOverview,
  proxyGraph,
  reach,
  normalDn: ({ subjects }: Simulator, dn: string) => subjects.dn('entry', dn),
  suggestDns,
  suggestAttributes,
  roots: (simulator: Simulator, { viewer }: Viewed) => directoryFor(simulator, viewer).roots(),
  children: (simulator: Simulator, { viewer, dn }: Viewed & { dn: string }) =>
    directoryFor(simulator, viewer).children(dn),
  entry: (simulator: Simulator, { viewer, dn }: Viewed & { dn: string }) =>
    directoryFor(simulator, viewer).entry(dn),
  search: (simulator: Simulator, { viewer, search }: Viewed & { search: DirectorySearch }) =>
    directoryFor(simulator, viewer).search(search),
  datasetProblems: (_simulator: Simulator, _input: null, loaded: LoadedDataset) => loaded.problems,
};

export type QueryName = keyof typeof QUERIES;
export type QueryInput<Name extends QueryName> =
  Parameters<(typeof QUERIES)[Name]> extends [unknown, infer Input, ...unknown[]] ? Input : null;
export type QueryOutput<Name extends QueryName> = Awaited<ReturnType<(typeof QUERIES)[Name]>>;

interface Draft {
  readonly files: readonly SourceFile[];
  readonly mainPath: string;
  readonly release: Release;
}

/** A draft and a dataset, ready for questions. The dataset is read again only when it or the schema changes. */
export class Explorer {
  private ldif = '';
  private loaded: LoadedDataset | undefined;
  private simulator: Simulator | undefined;

  setLdif(ldif: string): void {
    this.ldif = ldif;
    this.loaded = this.simulator = undefined;
  }

  open({ files, mainPath, release }: Draft, onProgress?: (share: number) => void): void {
    const config = loadConfigFromFiles(files, mainPath, release);
    if (!this.loaded?.dataset.schema.isSameAs(config.schema)) {
      // Let go of the old entries first, or two datasets would be in memory at once.
      this.loaded = this.simulator = undefined;
      this.loaded = this.load(config.schema, onProgress);
    }
    this.simulator = createSimulator(config, this.loaded.dataset);
  }

  run<Name extends QueryName>(
    name: Name,
    input: QueryInput<Name>,
  ): QueryOutput<Name> | Promise<QueryOutput<Name>> {
    if (!this.simulator || !this.loaded) throw new Error('Open a draft before asking about it.');
    const query = QUERIES[name] as (
      simulator: Simulator,
      input: unknown,
      loaded: LoadedDataset,
    ) => QueryOutput<Name>;
    return query(this.simulator, input, this.loaded);
  }

  private load(schema: Schema, onProgress?: (share: number) => void): LoadedDataset {
    const steps = loadDatasetInSteps(this.ldif, schema);
    for (let step = steps.next(); ; step = steps.next()) {
      if (step.done) return step.value;
      onProgress?.(step.value);
    }
  }
}
