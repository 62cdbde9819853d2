import { createClient, type Client } from '@libsql/client';
import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export type Unlock = () => void;
export type TryLock = (name: string) => Promise<Unlock | undefined>;

function isBusy(error: unknown): boolean {
  return !!(error as { code?: string }).code?.startsWith('SQLITE_BUSY');
}

/** Begins a transaction with SQLite's write lock, or gives false while another holds that. */
export async function tryBegin(client: Client, pragmas: string): Promise<boolean> {
  try {
    // After `execute` has found the lock taken, libsql can commit nothing on that connection. This asks safely.
    await client.executeMultiple(`${pragmas}; BEGIN IMMEDIATE`);
    await client.execute('BEGIN IMMEDIATE').catch((error: unknown) => {
      client.reconnect();
      throw error;
    });
    return true;
  } catch (error) {
    if (isBusy(error)) return false;
    throw error;
  }
}

/** A lock that all processes share. It is SQLite's on an empty file, so the system frees it however its holder ends. */
export class FileLock {
  private readonly client: Client;
  private isTaken = false;

  constructor(file: string) {
    this.client = createClient({ url: pathToFileURL(file).href });
  }

  /** Gives undefined while another holds it. */
  async tryLock(): Promise<Unlock | undefined> {
    if (this.isTaken) return undefined;
    this.isTaken = true;
    let isOurs = false;
    try {
      isOurs = await tryBegin(this.client, 'PRAGMA journal_mode = OFF');
    } finally {
      this.isTaken = isOurs;
    }
    return isOurs ? () => this.unlock() : undefined;
  }

  close(): void {
    this.client.close();
  }

  private unlock(): void {
    void this.client.executeMultiple('ROLLBACK');
    this.isTaken = false;
  }
}

/** The named locks of a data folder. Each is opened once, since libsql closes a file only when it collects garbage. */
export function createLocks(dataDir: string): TryLock {
  const folder = join(dataDir, 'locks');
  const locks = new Map<string, FileLock>();
  return async (name) => {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const file = join(folder, createHash('sha256').update(name).digest('hex').slice(0, 32));
    const lock = locks.get(name) ?? new FileLock(file);
    locks.set(name, lock);
    return lock.tryLock();
  };
}
