import { isAscii } from 'node:buffer';
import { setFlagsFromString } from 'node:v8';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import type { Dataset } from '@/lib/ldap/dataset/dataset';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type Value, fromBytes } from '@/lib/ldap/value';
import { whyRefused } from '@/lib/simulator/refusal';
import { MAX_DATASET_BYTES } from '@/lib/workspace/limits';
import { CliFailure } from '../failure';
import { readConfig } from './read-config';
import { readInput } from './read-input';
import { printable, tell } from '../output/terminal';

/** What slapcat writes is all ASCII, which Node can copy far faster than it can decode. */
function fromUtf8(bytes: Uint8Array): Value {
  return isAscii(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
    : fromBytes(bytes);
}

/** The text of a dataset or of expectations, in whatever encoding it was saved. A guess is told. */
function textOf(path: string, bytes: Uint8Array): string {
  const decoded = decodeLdif(bytes, fromUtf8);
  if (!decoded.ok) throw new CliFailure(`${path}: ${decoded.error.message}`);
  const { text, warning } = decoded.value;
  if (warning) tell(printable(`${path}:${warning.line}: warning: ${warning.message}`));
  return text;
}

export async function readText(path: string, limit = MAX_DATASET_BYTES): Promise<string> {
  return textOf(path, await readInput(path, limit));
}

/** Entries that could not be read would make answers wrong, so any error stops the command. */
export function datasetOf(
  path: string,
  text: string,
  schema: Schema,
  { isSchemaGuessed = false } = {},
): Dataset {
  // Nearly all that outlives loading is the dataset, so a full collection meanwhile frees nothing.
  setFlagsFromString('--heap-growing-percent=1000');
  const { dataset, problems } = loadDataset(text, schema);
  setFlagsFromString('--heap-growing-percent=0');
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new CliFailure(`${path}:${error.line}: ${error.message}`);
  const told = problems.filter(
    ({ message }) => !(isSchemaGuessed && message.startsWith('The schema has no')),
  );
  for (const { line, message } of told) tell(printable(`${path}:${line}: warning: ${message}`));
  return dataset;
}

/** A configuration that slapd would start with. */
export async function readSoundConfig(path: string, release: Release): Promise<Config> {
  const config = await readConfig(path, release);
  const refusal = whyRefused(config);
  if (refusal) throw new CliFailure(refusal);
  return config;
}

export interface ServerOptions {
  readonly config: string;
  readonly data?: string;
  readonly target: Release;
}

export async function readServer({
  config: path,
  data,
  target,
}: ServerOptions): Promise<[Config, Dataset | undefined]> {
  if (path === '-' && data === '-')
    throw new CliFailure('Only one of --config and --data can be standard input.');
  if (data === undefined) return [await readSoundConfig(path, target), undefined];
  // The system reads the entries while the configuration is parsed. A mistake in that is told first.
  const bytes = readInput(data, MAX_DATASET_BYTES);
  bytes.catch(() => undefined);
  const config = await readSoundConfig(path, target);
  return [config, datasetOf(data, textOf(data, await bytes), config.schema)];
}
