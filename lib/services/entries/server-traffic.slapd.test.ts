import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { askLoggingServer, LOG_ROOT, startLoggingServer } from '@/testing/accesslog';
import { openConsole, snapshotOf } from '@/testing/console';
import { withSmallServer } from '@/testing/deploy/small-server';
import { SlapdFolder, type RunningSlapd } from '@/testing/slapd';
import { serverInput } from '../servers/input';
import { saveServer } from '../servers/settings';
import { getTraffic } from '../workspaces/traffic';
import { createWorkspace, getWorkspace } from '../workspaces/workspaces';
import { takeTraffic } from './server-traffic';

const folder = new SlapdFolder();
let slapd: RunningSlapd;

beforeAll(async () => askLoggingServer((slapd = await startLoggingServer(folder))));
afterAll(async () => {
  await slapd.stop();
  folder.remove();
});

async function connectAs(bind, url = slapd.url) {
  const admin = await openConsole();
  const { id } = await createWorkspace(admin, { name: 'Test', ...snapshotOf({ 'slapd.conf': '' }) });
  const server = await saveServer(admin, serverInput.parse({ name: 'Main', url, bind, readOnly: true }));
  return {
    admin,
    id,
    take: (more = {}, signal?, caller = admin) =>
      takeTraffic(caller, server.id, { workspaceId: id, ...more }, signal),
  };
}

test('the log is found, read whole and stored without its secrets', async () => {
  const { admin, id, take } = await connectAs(LOG_ROOT);
  expect(await take({ days: 1 })).toMatchObject({
    logs: ['cn=log'],
    takenAs: 'cn=log',
    complete: true,
    workspace: { traffic: { name: 'Accesslog of Main' } },
  });
  const stored = await getTraffic(admin, id);
  expect(stored).toContain('newrdn: cn=d');
  expect(stored).not.toContain('hunter2');
  expect(await admin.context.db.auditEvent.count({ where: { action: 'traffic.upload' } })).toBe(1);
});

test('a size limit is named, in the answer and in the stored traffic', async () => {
  const { admin, id, take } = await connectAs({ kind: 'anonymous' });
  const { complete, gaps } = await take();
  expect([complete, gaps]).toEqual([
    false,
    [expect.stringMatching(/newest requests.*size limit.*limits anonymous/)],
  ]);
  expect(JSON.parse(await getTraffic(admin, id)).notes).toContain(gaps[0]);
});

test('a reading that finds nothing, is cancelled or is not allowed keeps the traffic', async () => {
  const { admin, id, take } = await connectAs(LOG_ROOT);
  const { workspace } = await take();
  const viewer = { ...admin, account: { id: 'v', username: 'v', role: 'viewer' } };
  await expect(take({}, undefined, viewer)).rejects.toMatchObject({ code: 'forbidden' });
  await expect(take({ base: 'cn=other' })).rejects.toThrow('`cn=other` does not exist');
  await expect(take({}, AbortSignal.abort())).rejects.toThrow('cancelled');
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 3 * 86_400_000);
  await expect(take({ days: 2 })).rejects.toThrow('no requests of the last 2 days');
  expect(await getWorkspace(admin, id)).toEqual(workspace);
});

test('a bind that may not read the records is told so', async () => {
  const { take } = await connectAs({ kind: 'simple', dn: 'cn=a,o=x', password: 'hunter2' });
  await expect(take()).rejects.toThrow('sees no record');
});

test('a server without a log gets the lines that start one', () =>
  withSmallServer({}, async (server) => {
    const { take } = await connectAs({ kind: 'anonymous' }, server.slapd.url);
    await expect(take()).rejects.toThrow('`overlay accesslog`');
  }));
