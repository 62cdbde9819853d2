import { isAscii } from 'node:buffer';
import { closeSync, createReadStream, openSync, read, readSync, statSync } from 'node:fs';
import { promisify } from 'node:util';
import { tooLarge } from '@/lib/config/limits';
import { type Value, fromBytes } from '@/lib/ldap/value';
import { CliFailure, reasonOf } from '../failure';

export const STANDARD_INPUT = '-';

export function cannotRead(path: string, error: unknown): CliFailure {
  return new CliFailure(`cannot read ${path}: ${reasonOf(error)}`);
}

export function requireOneStandardInput(...paths: readonly (string | undefined)[]): void {
  if (paths.filter((path) => path === STANDARD_INPUT).length > 1)
    throw new CliFailure('Only one file can be standard input.');
}

export function checkSize(path: string, size: number, limit: number): void {
  if (size > limit) throw new CliFailure(tooLarge(path === STANDARD_INPUT ? 'Standard input' : path, limit));
}

/** The most bytes that are taken. It may depend on how the input starts. */
type Limit = number | ((start: Uint8Array) => number);

const START_BYTES = 65_536;

function startOf(path: string): Uint8Array {
  const file = openSync(path, 'r');
  try {
    const start = Buffer.alloc(START_BYTES);
    return start.subarray(0, readSync(file, start));
  } finally {
    closeSync(file);
  }
}

/** A pipe has no size, and may have no end. */
async function readStream(path: string, limit: Limit): Promise<Uint8Array> {
  const chunks: Buffer[] = [];
  let size = 0;
  let most = typeof limit === 'number' ? limit : undefined;
  const stream = path === STANDARD_INPUT ? process.stdin : createReadStream(path);
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (typeof limit !== 'number' && size >= START_BYTES) most ??= limit(Buffer.concat(chunks, START_BYTES));
    checkSize(path, size, most ?? Infinity);
  }
  return Buffer.concat(chunks);
}

/** Reads a file with one system call, in the background. `readFile` would need this thread after each half megabyte. */
async function readAtOnce(path: string, size: number): Promise<Uint8Array | undefined> {
  const file = openSync(path, 'r');
  try {
    const { buffer, bytesRead } = await promisify(read)(file, Buffer.allocUnsafe(size), 0, size, 0);
    return bytesRead === size ? buffer : undefined;
  } finally {
    closeSync(file);
  }
}

/** The bytes of a file, a pipe or standard input. */
export async function readInput(path: string, limit: Limit): Promise<Uint8Array> {
  try {
    const stats = path === STANDARD_INPUT ? undefined : statSync(path);
    const size = stats?.isFile() ? stats.size : 0;
    if (size > 0) checkSize(path, size, typeof limit === 'number' ? limit : limit(startOf(path)));
    return (size > 0 && (await readAtOnce(path, size))) || (await readStream(path, limit));
  } catch (error) {
    throw error instanceof CliFailure ? error : cannotRead(path, error);
  }
}

/** What slapcat writes is all ASCII, which Node can copy far faster than it can decode. */
export function fromUtf8(bytes: Uint8Array): Value {
  return isAscii(bytes)
    ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
    : fromBytes(bytes);
}
