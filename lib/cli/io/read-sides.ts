// The two configurations that a command compares, over one dataset.
import { type BeforeAndAfter, onBothSides } from '@/lib/analysis/impact/comparison';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { type Simulator, createSimulator } from '@/lib/simulator/simulator';
import { CliFailure } from '../failure';
import { readConfig } from './read-config';
import {
  type SimulationOptions,
  loadAsSeed,
  parseDataset,
  readText,
  requireDataForSeed,
} from './read-dataset';

async function readSide(name: string, path: string, release: Release): Promise<Config> {
  const config = await readConfig(path, release);
  const refusal = whySlapdRefuses(config);
  if (refusal) throw new CliFailure(`${name} has errors, so its impact cannot be told. ${refusal}`);
  return config;
}

export async function readSides(
  oldPath: string,
  newPath: string,
  release: Release,
): Promise<BeforeAndAfter<Config>> {
  return { before: await readSide('OLD', oldPath, release), after: await readSide('NEW', newPath, release) };
}

export async function simulatorsOf(
  configs: BeforeAndAfter<Config>,
  { data, seed }: Pick<SimulationOptions, 'data' | 'seed'>,
): Promise<BeforeAndAfter<Simulator>> {
  requireDataForSeed({ data, seed });
  if (data === undefined) return onBothSides((side) => createSimulator(configs[side]));
  const text = await readText(data);
  const after = parseDataset(data, text, configs.after.schema);
  const datasets = {
    after,
    before: configs.before.schema.isSameAs(after.schema)
      ? after
      : parseDataset(data, text, configs.before.schema),
  };
  return onBothSides((side) =>
    createSimulator(configs[side], seed ? loadAsSeed(data, configs[side], datasets[side]) : datasets[side]),
  );
}
