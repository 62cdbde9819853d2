import { PrismaLibSql } from '@prisma/adapter-libsql';
import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PrismaClient, type Prisma } from './generated/client';
import { BUSY_TIMEOUT_MS, migrate } from './migrate';

export const STORE_FILE = 'slapd-console.db';
const KEY_FILE = 'secret.key';
const KEY_BYTES = 32;
const TRANSACTION_LIMIT_MS = 60_000;

export type Db = PrismaClient;
export type Transaction = Prisma.TransactionClient;

export interface Store {
  readonly db: Db;
  /** Kept outside the database, so that a copy of the database alone signs nobody in. */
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

/** Opens the store in a folder, making or migrating it as needed. */
export async function openStore(dataDir: string): Promise<Store> {
  const file = join(dataDir, STORE_FILE);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // SQLite gives its journal files the mode of this one.
    createPrivateFile(file, '');
    await migrate(file);
    const adapter = new PrismaLibSql({ url: pathToFileURL(file).href, timeout: BUSY_TIMEOUT_MS });
    const transactionOptions = { maxWait: TRANSACTION_LIMIT_MS, timeout: TRANSACTION_LIMIT_MS };
    return {
      db: new PrismaClient({ adapter, transactionOptions }),
      secretKey: loadKey(join(dataDir, KEY_FILE)),
    };
  } catch (cause) {
    throw new Error(`cannot open the store ${file}: ${(cause as Error).message}`, { cause });
  }
}
