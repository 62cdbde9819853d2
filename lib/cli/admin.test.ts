import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { runCli } from '@/testing/cli';

const dataDir = mkdtempSync(join(tmpdir(), 'admin-'));
afterAll(() => rmSync(dataDir, { recursive: true }));

const admin = (args, input) => runCli(['admin', ...args.split(' '), '--data-dir', dataDir], { input });

test('accounts are added, changed and removed, and one administrator always stays', async () => {
  expect(await admin('add early --role viewer')).toMatchObject({
    status: 2,
    stderr: /must be an administrator/,
  });
  const added = await admin('add Root --role admin');
  expect(added.stdout).toMatch(/^[\w-]{20}\n$/);
  expect((await admin('add help --role viewer --password-file -', 'short\n')).stderr).toContain(
    'at least 10 characters',
  );
  expect((await admin('add help --role viewer --password-file -', 'long enough now\n')).status).toBe(0);
  expect((await admin('set-role help editor')).status).toBe(0);
  const refused = await admin('remove root');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining('last administrator')]);
  expect((await admin('reset-password nobody')).stderr).toContain('no account named nobody');
  expect((await admin('list')).stdout).toBe('help\teditor\nroot\tadmin\n');
});

test('a misspelt command starts no server', async () => {
  const { status, stderr } = await runCli(['chek', '--data-dir', dataDir]);
  expect([status, stderr]).toEqual([2, expect.stringContaining('chek is neither a command nor a file')]);
});
