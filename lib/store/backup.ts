import { createClient } from '@libsql/client';
import {
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  chmodSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUSY_TIMEOUT_MS, migrate } from './migrate';
import { KEY_FILE, STORE_FILE } from './store';

const SQLITE_MAGIC = 'SQLite format 3\0';
/** A deployment that was under way at the backup may have been confirmed since, so the next start must not undo it. */
const MARK_UNFINISHED_AS_STUCK = `UPDATE Deployment SET state = 'stuck',
  outcome = 'It was under way when this store was backed up, so how it ended is not known. The server was left alone.'
  WHERE state IN ('applying', 'unconfirmed', 'reverting')`;

/** The key stays in a file of its own, so that the SQLite file alone cannot decrypt a saved bind. */
export function keyFileOf(backup: string): string {
  return `${backup}.key`;
}

function withFile<T>(path: string, use: (descriptor: number) => T): T {
  const descriptor = openSync(path, 'r');
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function startOf(path: string): string {
  const bytes = Buffer.alloc(SQLITE_MAGIC.length);
  return bytes.toString(
    'latin1',
    0,
    withFile(path, (descriptor) => readSync(descriptor, bytes)),
  );
}

async function firstValue(file: string, sql: string, ...args: string[]): Promise<unknown> {
  const client = createClient({ url: pathToFileURL(file).href, timeout: BUSY_TIMEOUT_MS });
  try {
    return (await client.execute({ sql, args })).rows[0]?.[0];
  } finally {
    client.close();
  }
}

/** Files are made in a private folder and then moved, so that a failure leaves nothing half written. */
async function withStaging(folder: string, use: (staging: string) => Promise<void>): Promise<void> {
  const staging = mkdtempSync(join(folder, '.slapd-console-'));
  await use(staging).finally(() => rmSync(staging, { recursive: true, force: true }));
}

function moveIntoPlace(from: string, to: string): void {
  chmodSync(from, 0o600);
  withFile(from, fsyncSync);
  renameSync(from, to);
}

/** Copies the store and its key. It works while the console writes, and neither migrates nor changes the store. */
export async function backUp(dataDir: string, target: string): Promise<void> {
  const store = join(dataDir, STORE_FILE);
  if (!existsSync(store))
    throw new Error(`there is no store in ${dataDir}. Name its folder with --data-dir.`);
  if (existsSync(target)) {
    if (realpathSync(target) === realpathSync(store)) throw new Error('that is the store itself.');
    const isEarlierBackup = startOf(target) === SQLITE_MAGIC && existsSync(keyFileOf(target));
    if (!isEarlierBackup && startOf(target) !== '')
      throw new Error('the file exists, and is not an earlier backup.');
  }
  await withStaging(dirname(target), async (staging) => {
    await firstValue(store, 'VACUUM INTO ?', join(staging, STORE_FILE));
    copyFileSync(join(dataDir, KEY_FILE), join(staging, KEY_FILE));
    moveIntoPlace(join(staging, KEY_FILE), keyFileOf(target));
    moveIntoPlace(join(staging, STORE_FILE), target);
  });
}

async function checkBackup(file: string): Promise<void> {
  const isOurs =
    startOf(file) === SQLITE_MAGIC &&
    (await firstValue(file, "SELECT 1 FROM sqlite_master WHERE name = 'Workspace'"));
  if (!isOurs) throw new Error('it is not a backup of slapd-console.');
  if ((await firstValue(file, 'PRAGMA integrity_check')) !== 'ok') throw new Error('it is damaged.');
}

/** Makes a store from a backup. It never overwrites an existing store. */
export async function restore(backup: string, dataDir: string, { withoutKey = false } = {}): Promise<void> {
  if (!existsSync(backup)) throw new Error('there is no such file.');
  if (['', '-wal'].some((suffix) => existsSync(join(dataDir, STORE_FILE + suffix))))
    throw new Error(`${dataDir} already holds a store. Move that folder away, or choose another --data-dir.`);
  const key = keyFileOf(backup);
  if (!withoutKey && !existsSync(key))
    throw new Error(
      `its key, ${key}, is missing. With --without-key, saved binds and the values kept for rollbacks are lost.`,
    );
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  await withStaging(dataDir, async (staging) => {
    const copy = join(staging, STORE_FILE);
    copyFileSync(backup, copy);
    chmodSync(copy, 0o600);
    await checkBackup(copy);
    if (!withoutKey) {
      copyFileSync(key, join(staging, KEY_FILE));
      moveIntoPlace(join(staging, KEY_FILE), join(dataDir, KEY_FILE));
    }
    moveIntoPlace(copy, join(dataDir, STORE_FILE));
  });
  await migrate(join(dataDir, STORE_FILE));
  await firstValue(join(dataDir, STORE_FILE), MARK_UNFINISHED_AS_STUCK);
}
