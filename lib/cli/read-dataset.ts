import { isAscii } from 'node:buffer';
import { closeSync, openSync, read, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import type { Config } from '@/lib/config/model/types';
import type { Release } from '@/lib/config/release';
import { type Dataset, loadDataset } from '@/lib/ldap/dataset';
import { decodeLdif } from '@/lib/ldap/ldif/decode';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type Value, fromBytes } from '@/lib/ldap/value';
import { whyRefused } from '@/lib/policy/refusal';
import { CliFailure } from './failure';
import { STANDARD_INPUT, cannotRead, readConfig } from './read-config';
import { printable, tell } from './terminal';

/** Node cannot hold a longer text. */
const MAX_LDIF_MEGABYTES = 500;

/** One request, which runs beside our own work; `readFile` needs this thread after each half megabyte. */
async function readAtOnce(path: string, size: number): Promise<Uint8Array> {
  const file = openSync(path, 'r');
  try {
    const { buffer: bytes, bytesRead } = await promisify(read)(file, Buffer.allocUnsafe(size), 0, size, 0);
    return bytesRead === size ? bytes : await readFile(path);
  } finally {
    closeSync(file);
  }
}

async function readInput(path: string): Promise<Uint8Array> {
  if (path === STANDARD_INPUT) return buffer(process.stdin);
  try {
    const stats = statSync(path);
    if (stats.size > MAX_LDIF_MEGABYTES * 2 ** 20)
      throw new Error(`it is larger than ${MAX_LDIF_MEGABYTES} MB`);
    return await (stats.isFile() && stats.size > 0 ? readAtOnce(path, stats.size) : readFile(path));
  } catch (error) {
    throw cannotRead(path, error);
  }
}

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

export async function readText(path: string): Promise<string> {
  return textOf(path, await readInput(path));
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
  const bytes = readInput(data);
  bytes.catch(() => undefined);
  const config = await readSoundConfig(path, target);
  return [config, datasetOf(data, textOf(data, await bytes), config.schema)];
}
