import { createClient } from '@libsql/client';
import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

export type Unlock = () => void;

/**
 * Takes a lock that all processes on the data folder share, or gives undefined while another holds it.
 * It is SQLite's write lock on an empty file, so the system frees it however its holder ends.
 */
export async function tryLock(dataDir: string, name: string): Promise<Unlock | undefined> {
  const folder = join(dataDir, 'locks');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const file = join(folder, createHash('sha256').update(name).digest('hex').slice(0, 32));
  const client = createClient({ url: pathToFileURL(file).href });
  try {
    await client.execute('PRAGMA journal_mode = OFF');
    await client.execute('BEGIN IMMEDIATE');
    return () => void client.execute('ROLLBACK').finally(() => client.close());
  } catch (error) {
    client.close();
    if ((error as { code?: string }).code?.startsWith('SQLITE_BUSY')) return undefined;
    throw error;
  }
}
