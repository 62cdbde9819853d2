import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MIGRATIONS_DIR } from '@/lib/store/migrate';
import { sqlMissingFromMigrations } from '@/testing/schema-drift';

const name = process.argv[2] ?? '';
if (!/^\w+$/.test(name)) throw new Error('Usage: npm run migration -- add_servers');

const sql = await sqlMissingFromMigrations();
if (sql === undefined) {
  console.log('The migrations already match prisma/schema.prisma.');
} else {
  const stamp = new Date().toISOString().replace(/\D/g, '').slice(0, 14);
  const folder = join(MIGRATIONS_DIR, `${stamp}_${name}`);
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'migration.sql'), sql);
  console.log(`Wrote ${folder}`);
}
