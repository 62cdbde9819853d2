import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { setFlagsFromString } from 'node:v8';
import type { Config } from '@/lib/config/model/types';
import { mayBeSecret } from '@/lib/ldap/ldif/typed-secrets';
import { type SecretTest, isSecretType } from '@/lib/ldap/secret-values';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { REPLAY_LIMITS } from '@/lib/traffic/limits';
import { type LogFile, NO_REQUESTS, type ReadOptions, readLogs } from '@/lib/traffic/read-logs';
import { CliFailure } from '../failure';
import { printable, printMessage } from '../output/terminal';
import { STANDARD_INPUT, cannotRead, requireOneStandardInput } from './read-input';

const CHUNK_BYTES = 262_144;
const PROGRESS_EVERY_MS = 1000;

/** Two buffers take turns. A new one for each chunk would make V8 collect garbage far more often. */
function* chunksOf(path: string): Generator<Uint8Array> {
  const file = openSync(path, 'r');
  try {
    for (
      let [buffer, other] = [new Uint8Array(CHUNK_BYTES), new Uint8Array(CHUNK_BYTES)];
      ;
      [buffer, other] = [other, buffer]
    ) {
      const length = readSync(file, buffer);
      if (length === 0) return;
      yield buffer.subarray(0, length);
    }
  } finally {
    closeSync(file);
  }
}

function logFileAt(path: string): LogFile {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    try {
      yield* path === STANDARD_INPUT ? process.stdin : chunksOf(path);
    } catch (error) {
      throw cannotRead(path, error);
    }
  }
  if (path === STANDARD_INPUT) return { name: 'standard input', isReadOnce: true, chunks };
  try {
    const stats = statSync(path);
    return { name: path, size: stats.size, isReadOnce: !stats.isFile(), chunks };
  } catch (error) {
    throw cannotRead(path, error);
  }
}

/** Shows progress on a terminal. */
export async function readAnyTraffic(paths: readonly string[], options: ReadOptions = {}): Promise<Traffic> {
  requireOneStandardInput(...paths);
  // V8 would take the logins that wait for a sign that all requests live long, and hold 100 MB more.
  setFlagsFromString('--no-allocation-site-pretenuring');
  const started = Date.now();
  let shown = started;
  const onProgress = (share: number): void => {
    if (!process.stderr.isTTY || Date.now() - shown < PROGRESS_EVERY_MS) return;
    shown = Date.now();
    process.stderr.write(`\rReading the log: ${Math.floor(share * 100)}%`);
  };
  const traffic = await readLogs(paths.map(logFileAt), { ...options, onProgress }).finally(() => {
    setFlagsFromString('--allocation-site-pretenuring');
    if (shown > started) process.stderr.write('\r\x1b[K');
  });
  for (const note of traffic.notes) printMessage(printable(`note: ${note}`));
  return traffic;
}

/** A log without requests stops the command, which would otherwise find no fault. */
export async function readTraffic(paths: readonly string[], options: ReadOptions = {}): Promise<Traffic> {
  const traffic = await readAnyTraffic(paths, options);
  if (traffic.requests === 0) throw new CliFailure(NO_REQUESTS);
  return traffic;
}

/** The schema shows further secrets, such as a subtype of userPassword. */
export function secretsOf({ schema }: Config): SecretTest {
  return (name) => mayBeSecret(name) || isSecretType(schema.describe(name)?.type);
}

/** Keeps every different request, and not only a sample. */
export function readTrafficToReplay(
  paths: readonly string[],
  config: Config,
  options: ReadOptions = {},
): Promise<Traffic> {
  return readTraffic(paths, { ...options, limits: REPLAY_LIMITS, isSecret: secretsOf(config) });
}
