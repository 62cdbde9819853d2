import { readExpectations } from '@/lib/analysis/expectations/read';
import { runExpectations } from '@/lib/analysis/expectations/run';
import { replayTraffic } from '@/lib/analysis/replay/replay';
import type { Replay } from '@/lib/analysis/replay/types';
import { finish } from '@/lib/base/steps';
import { loadConfigFromFiles } from '@/lib/config/load';
import { impactBetween, seedOrRefusal } from '@/lib/explore/seeds';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { SeedRefused } from '@/lib/simulator/seed';
import { createSimulator, type Simulator } from '@/lib/simulator/simulator';
import type { Traffic } from '@/lib/traffic/digest-schema';
import type { Snapshot } from '@/lib/workspace/snapshot';
import type { Review } from '../deployments/review/review-schema';

const NOT_REPLAYED =
  'The traffic was not replayed, so it is not known whether a logged client breaks. That needs a dataset.';

export interface SimulationData {
  readonly dataset?: Uint8Array;
  /** Each side loads the dataset through its own overlays. */
  readonly seed?: boolean;
  /** The text of an expectations file. */
  readonly expectations?: string;
  /** A stored digest comes as JSON, so that only the job parses it. */
  readonly traffic?: Traffic | Uint8Array;
}

export interface ChangeInput extends SimulationData {
  /** Without it, no impact is computed and no traffic is replayed. */
  readonly before?: Snapshot;
  readonly after: Snapshot;
  /** Applying needs only the expectations and the replay, and computing the impact may take long. */
  readonly skipsImpact?: boolean;
}

type ExpectationTally = Review['expectations'];

export type ChangeAssessment = Pick<Review, 'impact' | 'expectations' | 'brokenClients' | 'warnings'>;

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

/** A check that cannot be made counts as unmet, so that a deployment does not pass it unnoticed. */
function unloadable({ message }: SeedRefused): ExpectationTally['unmet'][number] {
  return { name: 'The dataset loads as a seed', message };
}

function brokenClientsOf(replay: Replay | undefined): Review['brokenClients'] {
  return (replay?.clients ?? [])
    .filter(({ isBroken }) => isBroken)
    .map(({ name, findings: [worst] }) => ({ name, message: worst?.sentence ?? '' }));
}

function compare(
  before: Simulator | SeedRefused,
  after: Simulator,
  { traffic: given, skipsImpact }: ChangeInput,
): Pick<Review, 'impact' | 'brokenClients'> {
  const traffic =
    given instanceof Uint8Array ? (JSON.parse(new TextDecoder().decode(given)) as Traffic) : given;
  if (!skipsImpact) {
    const impact = finish(impactBetween(before, after, traffic));
    return { impact, brokenClients: brokenClientsOf(impact.replay) };
  }
  if (!traffic || before instanceof SeedRefused) return { brokenClients: [] };
  return { brokenClients: brokenClientsOf(finish(replayTraffic({ before, after }, traffic))) };
}

/** What a change does to a dataset and to the logged clients, and whether the expectations hold after it. */
export function assessChange(input: ChangeInput): ChangeAssessment {
  const { before, after, dataset, seed, expectations, traffic } = input;
  const ldif = dataset && valueOrThrow(decodeLdif(dataset)).text;
  let stored: Dataset | undefined;
  const simulate = ({ files, mainPath, release }: Snapshot): Simulator | SeedRefused => {
    const config = loadConfigFromFiles(files, mainPath, release);
    if (ldif === undefined) return createSimulator(config);
    if (!stored?.schema.isSameAs(config.schema)) stored = loadDataset(ldif, config.schema).dataset;
    const loaded = seed ? finish(seedOrRefusal(config, stored)) : stored;
    return loaded instanceof SeedRefused ? loaded : createSimulator(config, loaded);
  };
  const result = simulate(after);
  if (result instanceof SeedRefused)
    return { expectations: { met: 0, unmet: [unloadable(result)] }, brokenClients: [], warnings: [] };
  const earlier = before && dataset && simulate(before);
  return {
    ...(earlier ? compare(earlier, result, input) : { brokenClients: [] }),
    warnings: traffic && !dataset ? [NOT_REPLAYED] : [],
    expectations: tallyExpectations(result, expectations),
  };
}
