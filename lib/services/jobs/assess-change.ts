import { readExpectations } from '@/lib/analysis/expectations/read';
import { runExpectations } from '@/lib/analysis/expectations/run';
import { computeImpact } from '@/lib/analysis/impact/impact';
import { finish } from '@/lib/base/steps';
import { loadConfigFromFiles } from '@/lib/config/load';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { createSimulator, type Simulator } from '@/lib/simulator/simulator';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { Review } from '../deployments/review/review-schema';

export interface SimulationData {
  readonly dataset?: Uint8Array;
  /** The text of an expectations file. */
  readonly expectations?: string;
}

export interface ChangeInput extends SimulationData {
  /** Without it, no impact is computed. */
  readonly before?: Snapshot;
  readonly after: Snapshot;
}

type ExpectationTally = Review['expectations'];

export type ChangeAssessment = Pick<Review, 'impact' | 'expectations'>;

function tallyExpectations(simulator: Simulator, text: string | undefined): ExpectationTally {
  if (text === undefined) return { met: 0, unmet: [] };
  const { expectations, problems } = readExpectations(text);
  const results = finish(runExpectations(simulator, expectations));
  const unmet = results.filter(({ status }) => status !== 'passed');
  return {
    met: results.length - unmet.length,
    unmet: [
      ...problems.map(({ line, message }) => ({ name: `Line ${line} of the expectations`, message })),
      ...unmet.map(({ name, message }) => ({ name, message })),
    ],
  };
}

/** What a change does to a dataset, and whether the expectations hold after it. */
export function assessChange({ before, after, dataset, expectations }: ChangeInput): ChangeAssessment {
  const ldif = dataset && valueOrThrow(decodeLdif(dataset)).text;
  const simulate = ({ files, mainPath, release }: Snapshot, other?: Simulator): Simulator => {
    const config = loadConfigFromFiles(files, mainPath, release);
    if (ldif === undefined) return createSimulator(config);
    const shared = other?.server.schema.isSameAs(config.schema) ? other.server.dataset : undefined;
    return createSimulator(config, shared ?? loadDataset(ldif, config.schema).dataset);
  };
  const result = simulate(after);
  return {
    impact:
      before && dataset && finish(computeImpact({ before: simulate(before, result), after: result }, {})),
    expectations: tallyExpectations(result, expectations),
  };
}
