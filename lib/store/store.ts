import { PrismaLibSql } from '@prisma/adapter-libsql';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PrismaClient, type Prisma } from './generated/client';
import { BUSY_TIMEOUT_MS, migrate } from './migrate';

export const STORE_FILE = 'slapd-console.db';
const KEY_FILE = 'secret.key';
const TRANSACTION_LIMIT_MS = 60_000;

export type Db = PrismaClient;
export type Transaction = Prisma.TransactionClient;

export interface Store {
  readonly db: Db;
  /** Kept outside the database, so that a copy of the database alone signs nobody in. */
  readonly secretKey: string;
}

function createPrivateFile(path: string, content: string): void {
  if (!existsSync(path)) writeFileSync(path, content, { mode: 0o600, flag: 'a' });
}

/** Opens the store in a folder, making or migrating it as needed. */
export async function openStore(dataDir: string): Promise<Store> {
  const file = join(dataDir, STORE_FILE);
  const keyFile = join(dataDir, KEY_FILE);
  try {
    mkdirSync(dataDir, { recursive: true, mode: 0o700 });
    // SQLite gives its journal files the mode of this one.
    createPrivateFile(file, '');
    await migrate(file);
    createPrivateFile(keyFile, `${randomBytes(32).toString('hex')}\n`);
    const adapter = new PrismaLibSql({ url: pathToFileURL(file).href, timeout: BUSY_TIMEOUT_MS });
    const transactionOptions = { maxWait: TRANSACTION_LIMIT_MS, timeout: TRANSACTION_LIMIT_MS };
    return {
      db: new PrismaClient({ adapter, transactionOptions }),
      secretKey: readFileSync(keyFile, 'utf8').trim(),
    };
  } catch (cause) {
    throw new Error(`cannot open the store ${file}: ${(cause as Error).message}`, { cause });
  }
}
