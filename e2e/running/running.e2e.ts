import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCli } from '../../testing/cli';
import { PASSWORD, createWorkspace, json, saveRevision, savedBytes, setUpAccounts } from '../support/api';
import { EXAMPLE } from '../support/example';
import { expect, test } from '../support/fixtures';
import { ConsoleServer } from '../support/server';

let folder: string;
test.beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'running-'))));
test.afterEach(() => rmSync(folder, { recursive: true }));

test('it logs JSON without secrets, believes only its proxy, and stops cleanly', async ({
  ownServer,
  request,
}) => {
  const { url } = await ownServer.start('--trusted-proxy', '127.0.0.1', '--log-level', 'debug');
  const headers = { 'x-forwarded-for': '198.51.100.1, 203.0.113.9' };
  await request.post(`${url}/api/v1/session?dn=private`, {
    headers,
    data: { username: 'a', password: PASSWORD },
  });
  expect(await ownServer.stop('SIGTERM')).toBe(0);
  const lines = ownServer.output.split('\n').filter((line) => line.startsWith('{'));
  expect(lines.map((line) => JSON.parse(line))).toMatchObject([
    { level: 'info', msg: 'Started', url },
    { msg: 'Request', method: 'POST', path: '/api/v1/session', status: 401, address: '203.0.113.9' },
    { msg: 'Stopping', signal: 'SIGTERM' },
    { msg: 'Stopped' },
  ]);
  expect(lines.join()).not.toMatch(new RegExp(`private|${PASSWORD}|setup#`));
});

test('a port in use, an unusable folder and another sub-path are each told in one line', async ({
  server,
}) => {
  writeFileSync(join(folder, 'file'), '');
  const cases = [
    [['--port', server.port, '--data-dir', folder], 'the port is in use. Choose another with --port.'],
    [['--port', '0', '--data-dir', join(folder, 'file/data')], 'Choose another folder with --data-dir.'],
    [
      ['--port', '0', '--data-dir', folder, '--public-url', 'https://localhost/ldap'],
      'SLAPD_CONSOLE_BASE_PATH=/ldap.',
    ],
  ] as const;
  for (const [args, advice] of cases) {
    const { status, stderr } = await runCli(['serve', ...args]);
    expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(advice)]);
    expect(status).toBe(2);
  }
});

test('a backup taken during saves restores with its key, so sessions and saved binds still open', async ({
  ownServer,
}) => {
  const { admin } = await setUpAccounts(await ownServer.start());
  const id = await createWorkspace(admin, EXAMPLE);
  const bind = { kind: 'simple', dn: 'cn=reader', password: 'a saved password' };
  const server = await json(
    admin.post('/api/v1/servers', {
      data: { name: 'Kept', url: `ldapi://${encodeURIComponent(join(folder, 'none'))}`, bind },
    }),
  );
  const file = join(folder, 'console.db');
  let head = 1;
  let isDone = false;
  const backup = runCli(['backup', file, '--data-dir', ownServer.dataDir]).finally(() => (isDone = true));
  while (!isDone) await json(saveRevision(admin, id, head, { 'slapd.conf': `sizelimit ${++head}\n` }));
  expect(await backup).toMatchObject({ status: 0, stdout: '' });
  expect([file, `${file}.key`].map((path) => statSync(path).mode & 0o777)).toEqual([0o600, 0o600]);
  expect(readFileSync(file, 'latin1')).not.toContain(readFileSync(`${file}.key`, 'utf8').trim());
  await ownServer.stop();

  const restored = Object.assign(new ConsoleServer(), { port: ownServer.port });
  try {
    const restore = () => runCli(['admin', 'restore', file, '--data-dir', restored.dataDir]);
    expect((await restore()).status).toBe(0);
    expect(await restore()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('already holds a store'),
    });
    await restored.start();
    const { head: last, dataset } = await json(admin.get(`/api/v1/workspaces/${id}`));
    expect(String(await savedBytes(admin, id, last.number))).toBe(`sizelimit ${last.number}\n`);
    expect(dataset.entryCount).toBe(4);
    expect(await json(admin.get(`/api/v1/servers/${server.id}`))).toMatchObject({ boundAs: 'cn=reader' });
  } finally {
    await restored.remove();
  }
});

test('backup and restore refuse what would lose something', async ({ server }) => {
  const [notes, file] = [join(folder, 'notes'), join(folder, 'console.db')];
  writeFileSync(notes, 'Not a database.');
  const refusalOf = async (dataDir: string, ...args: string[]) => {
    const { status, stderr } = await runCli([...args, '--data-dir', dataDir]);
    expect(status).toBe(2);
    return stderr;
  };
  expect(await refusalOf(folder, 'backup', file)).toContain('there is no store');
  expect(await refusalOf(server.dataDir, 'backup', notes)).toContain('is not an earlier backup');
  expect(await refusalOf(server.dataDir, 'backup', join(server.dataDir, 'slapd-console.db'))).toContain(
    'the store itself',
  );
  expect(await refusalOf(folder, 'admin', 'restore', notes)).toContain('notes.key, is missing');
  expect(await refusalOf(folder, 'admin', 'restore', notes, '--without-key')).toContain('not a backup');
  expect(readFileSync(notes, 'utf8')).toBe('Not a database.');
});
