import { setFlagsFromString } from 'node:v8';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import type { Schema } from '@/lib/ldap/schema/schema';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { SeedRefused, seeded } from '@/lib/simulator/seed';
import { MAX_DATASET_BYTES } from '@/lib/workspace/limits';
import { CliFailure } from '../failure';
import { printable, printMessage } from '../output/terminal';
import { readConfig } from './read-config';
import { readInput, fromUtf8 } from './read-input';

/** Decodes a dataset or an expectations file from any encoding, and warns if the encoding had to be guessed. */
function textOf(path: string, bytes: Uint8Array): string {
  const decoded = decodeLdif(bytes, fromUtf8);
  if (!decoded.ok) throw new CliFailure(`${path}: ${decoded.error.message}`);
  const { text, warning } = decoded.value;
  if (warning) printMessage(printable(`${path}:${warning.line}: warning: ${warning.message}`));
  return text;
}

export async function readText(path: string, limit = MAX_DATASET_BYTES): Promise<string> {
  return textOf(path, await readInput(path, limit));
}

/** Entries that could not be read would make answers wrong, so any error stops the command. */
export function parseDataset(
  path: string,
  text: string,
  schema: Schema,
  { isSchemaGuessed = false } = {},
): Dataset {
  // Nearly all that survives loading is the dataset itself, so a full garbage collection meanwhile would free nothing.
  setFlagsFromString('--heap-growing-percent=1000');
  const { dataset, problems } = loadDataset(text, schema);
  setFlagsFromString('--heap-growing-percent=0');
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new CliFailure(`${path}:${error.line}: ${error.message}`);
  const shown = problems.filter(
    ({ message }) => !(isSchemaGuessed && message.startsWith('The schema has no')),
  );
  for (const { line, message } of shown) printMessage(printable(`${path}:${line}: warning: ${message}`));
  return dataset;
}

export function requireDataForSeed({ data, seed }: Pick<SimulationOptions, 'data' | 'seed'>): void {
  if (seed && data === undefined) throw new CliFailure('--seed needs --data.');
}

export function loadAsSeed(path: string, config: Config, dataset: Dataset): Dataset {
  try {
    return seeded(config, dataset);
  } catch (error) {
    throw error instanceof SeedRefused ? new CliFailure(`${path}: ${error.message}`) : error;
  }
}

/** Reads a configuration, and fails if slapd would refuse it. */
export async function readValidConfig(path: string, release: Release): Promise<Config> {
  const config = await readConfig(path, release);
  const refusal = whySlapdRefuses(config);
  if (refusal) throw new CliFailure(refusal);
  return config;
}

export interface SimulationOptions {
  readonly config: string;
  readonly data?: string;
  readonly seed?: boolean;
  readonly target: Release;
}

export async function readConfigAndData({
  config: path,
  data,
  seed,
  target,
}: SimulationOptions): Promise<[Config, Dataset | undefined]> {
  if (path === '-' && data === '-')
    throw new CliFailure('Only one of --config and --data can be standard input.');
  requireDataForSeed({ data, seed });
  if (data === undefined) return [await readValidConfig(path, target), undefined];
  // The data is read in the background while the configuration is parsed. An error in the configuration is reported
  // first.
  const bytes = readInput(data, MAX_DATASET_BYTES);
  bytes.catch(() => undefined);
  const config = await readValidConfig(path, target);
  const dataset = parseDataset(data, textOf(data, await bytes), config.schema);
  return [config, seed ? loadAsSeed(data, config, dataset) : dataset];
}
