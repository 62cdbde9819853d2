import { isAscii } from 'node:buffer';
import { readFile, stat } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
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

async function readInput(path: string): Promise<Uint8Array> {
  if (path === STANDARD_INPUT) return buffer(process.stdin);
  try {
    if ((await stat(path)).size > MAX_LDIF_MEGABYTES * 2 ** 20)
      throw new Error(`it is larger than ${MAX_LDIF_MEGABYTES} MB`);
    return await readFile(path);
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
export async function readText(path: string): Promise<string> {
  const decoded = decodeLdif(await readInput(path), fromUtf8);
  if (!decoded.ok) throw new CliFailure(`${path}: ${decoded.error.message}`);
  const { text, warning } = decoded.value;
  if (warning) tell(printable(`${path}:${warning.line}: warning: ${warning.message}`));
  return text;
}

/** Entries that could not be read would make answers wrong, so any error stops the command. */
export function datasetOf(path: string, text: string, schema: Schema): Dataset {
  const { dataset, problems } = loadDataset(text, schema);
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new CliFailure(`${path}:${error.line}: ${error.message}`);
  for (const { line, message } of problems) tell(printable(`${path}:${line}: warning: ${message}`));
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
  const config = await readSoundConfig(path, target);
  return [config, data === undefined ? undefined : datasetOf(data, await readText(data), config.schema)];
}
