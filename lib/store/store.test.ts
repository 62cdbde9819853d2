import { createClient } from '@libsql/client';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { sqlMissingFromMigrations } from '@/testing/schema-drift';
import { packagePath } from './package-path';
import { STORE_FILE, openStore } from './store';

let folder;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'store-'))));
afterEach(() => rmSync(folder, { recursive: true }));

test('the migrations match the schema, and a change to it would be noticed', async () => {
  expect(await sqlMissingFromMigrations()).toBeUndefined();
  const schema = readFileSync(packagePath('prisma/schema.prisma'), 'utf8');
  expect(await sqlMissingFromMigrations(`${schema}\nmodel Extra {\n  id Int @id\n}`)).toContain(
    'CREATE TABLE "Extra"',
  );
});

test('a store is private, uses WAL, and keeps its rows and its key', async () => {
  const first = await openStore(folder);
  await first.db.workspace.create({ data: { id: 'a', name: 'Kept' } });
  await first.db.$disconnect();
  const { db, secretKey } = await openStore(folder);
  expect(await db.workspace.findMany()).toMatchObject([{ name: 'Kept' }]);
  expect(await db.$queryRaw`PRAGMA journal_mode`).toEqual([{ journal_mode: 'wal' }]);
  expect(secretKey).toBe(first.secretKey);
  for (const name of [STORE_FILE, 'secret.key'])
    expect(statSync(join(folder, name)).mode & 0o777).toBe(0o600);
  await db.$disconnect();
});

test('an earlier store no longer calls the revision of a reverted deployment applied', async () => {
  const file = join(folder, STORE_FILE);
  copyFileSync(packagePath('testing/stores/0.1.0/store.db'), file);
  const client = createClient({ url: `file:${file}` });
  await client.execute("UPDATE Deployment SET state = 'reverted'");
  client.close();
  const { db } = await openStore(folder);
  const { workspaceId, revisionAfter: number } = await db.deployment.findFirstOrThrow();
  expect(await db.revision.findMany({ where: { origin: 'reverted' } })).toMatchObject([
    { workspaceId, number },
  ]);
  await db.$disconnect();
});

test('a store from a newer release is refused, untouched', async () => {
  const file = join(folder, STORE_FILE);
  const client = createClient({ url: `file:${file}` });
  await client.executeMultiple(
    "CREATE TABLE _prisma_migrations (migration_name); INSERT INTO _prisma_migrations VALUES ('29990101000000_future')",
  );
  client.close();
  const before = readFileSync(file);
  await expect(openStore(folder)).rejects.toThrow('a newer release of slapd-console wrote it');
  expect(readFileSync(file)).toEqual(before);
});

test('an empty key is refused, not used', async () => {
  writeFileSync(join(folder, 'secret.key'), '');
  await expect(openStore(folder)).rejects.toThrow('secret.key is damaged');
});

test('a file that is no database is named, and left alone', async () => {
  const file = join(folder, STORE_FILE);
  writeFileSync(file, 'These are notes, and long enough to pass for a header.');
  await expect(openStore(folder)).rejects.toThrow(`cannot open the store ${file}`);
  expect(readFileSync(file, 'utf8')).toMatch(/^These are notes/);
});
