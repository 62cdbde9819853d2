import { randomBytes } from 'node:crypto';
import { accessSync, constants, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { storeAdapter } from './adapter';
import { adjustReserve } from './disk-space';
import { PrismaClient, type Prisma } from './generated/client';
import { migrate } from './migrate';

export const STORE_FILE = 'slapd-console.db';
export const KEY_FILE = 'secret.key';
const KEY_BYTES = 32;
const TRANSACTION_LIMIT_MS = 60_000;
const FOLDER_PROBLEMS: Record<string, string> = {
  EACCES: 'this user may not write there',
  EPERM: 'this user may not write there',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENOENT: 'its folder cannot be made',
  ENOTDIR: 'a part of the path is a file',
  EEXIST: 'a part of the path is a file',
};

export type Db = PrismaClient;
export type Transaction = Prisma.TransactionClient;

export interface Store {
  readonly db: Db;
  /** Kept outside the SQLite file, so that a copy of that file alone signs nobody in. */
  readonly secretKey: string;
}

function createPrivateFile(path: string, content: string): void {
  try {
    writeFileSync(path, content, { mode: 0o600, flag: 'wx' });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
  }
}

function loadKey(path: string): string {
  createPrivateFile(path, `${randomBytes(KEY_BYTES).toString('hex')}\n`);
  const key = readFileSync(path, 'utf8').trim();
  if (key.length < KEY_BYTES) throw new Error(`${path} is damaged. Delete it to get a new one.`);
  return key;
}

function reasonOf(cause: unknown): string {
  const { code = '', message } = cause as NodeJS.ErrnoException;
  const problem = FOLDER_PROBLEMS[code];
  return problem ? `${problem}. Choose another folder with --data-dir.` : message;
}

/** Opens the store in a folder, making or migrating it as needed. */
export async function openStore(dataDir: string): Promise<Store> {
  const file = join(dataDir, STORE_FILE);
  // Optimising Prisma's WebAssembly would cost 50 MB, and more time than it saves.
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // SQLite gives its journal files the mode of this one.
    createPrivateFile(file, '');
    // SQLite would open a read-only store, and fail only at the first save.
    for (const path of [dataDir, file]) accessSync(path, constants.R_OK | constants.W_OK);
    adjustReserve(file);
    await migrate(file);
    const transactionOptions = { maxWait: TRANSACTION_LIMIT_MS, timeout: TRANSACTION_LIMIT_MS };
    return {
      // A longer error would quote the query's values into the log.
      db: new PrismaClient({ adapter: storeAdapter(file), transactionOptions, errorFormat: 'minimal' }),
      secretKey: loadKey(join(dataDir, KEY_FILE)),
    };
  } catch (cause) {
    throw new Error(`cannot open the store ${file}: ${reasonOf(cause)}`, { cause });
  }
}
