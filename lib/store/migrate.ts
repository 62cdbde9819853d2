import { createClient, type Client } from '@libsql/client';
import { createHash, randomUUID } from 'node:crypto';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { packagePath } from './package-path';

export const MIGRATIONS_DIR = packagePath('prisma/migrations');
export const BUSY_TIMEOUT_MS = 5000;

// Prisma's own table, so that its tools can read our stores.
const CREATE_HISTORY = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id TEXT PRIMARY KEY NOT NULL, checksum TEXT NOT NULL, finished_at DATETIME, migration_name TEXT NOT NULL,
  logs TEXT, rolled_back_at DATETIME, started_at DATETIME NOT NULL DEFAULT current_timestamp,
  applied_steps_count INTEGER UNSIGNED NOT NULL DEFAULT 0)`;
const RECORD = `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
  VALUES (?, ?, ?, current_timestamp, 1)`;

async function appliedMigrations(client: Client): Promise<string[]> {
  const table = await client.execute("SELECT 1 FROM sqlite_master WHERE name = '_prisma_migrations'");
  if (table.rows.length === 0) return [];
  const { rows } = await client.execute('SELECT migration_name FROM _prisma_migrations');
  return rows.map((row) => row.migration_name as string);
}

async function apply(client: Client, name: string): Promise<void> {
  const sql = readFileSync(join(MIGRATIONS_DIR, name, 'migration.sql'), 'utf8');
  // With foreign keys on, rebuilding a table would delete its children. The pragma must precede the transaction.
  await client.execute('PRAGMA foreign_keys = OFF');
  const transaction = await client.transaction('write');
  try {
    await transaction.execute(CREATE_HISTORY);
    // Another process may have got here first.
    const done = await transaction.execute({
      sql: 'SELECT 1 FROM _prisma_migrations WHERE migration_name = ?',
      args: [name],
    });
    if (done.rows.length > 0) return;
    await transaction.executeMultiple(sql);
    const checksum = createHash('sha256').update(sql).digest('hex');
    await transaction.execute({ sql: RECORD, args: [randomUUID(), checksum, name] });
    await transaction.commit();
  } finally {
    transaction.close();
  }
}

/** Brings a store up to this release. One that a newer release has migrated is refused before any write. */
export async function migrate(file: string): Promise<void> {
  const known = readdirSync(MIGRATIONS_DIR).filter((name) => /^\d+_/.test(name));
  const client = createClient({ url: pathToFileURL(file).href, timeout: BUSY_TIMEOUT_MS });
  try {
    const applied = await appliedMigrations(client);
    if (applied.some((name) => !known.includes(name))) {
      throw new Error('a newer release of slapd-console wrote it. Upgrade, or choose another --data-dir.');
    }
    await client.execute('PRAGMA journal_mode = WAL');
    for (const name of known.sort()) {
      if (!applied.includes(name)) await apply(client, name);
    }
  } finally {
    client.close();
  }
}
