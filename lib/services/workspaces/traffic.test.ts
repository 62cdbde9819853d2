import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { DigestBuilder } from '@/lib/traffic/digest/digest';
import { NO_REQUESTS } from '@/lib/traffic/read-logs';
import { openConsole, snapshotOf } from '@/testing/console';
import { exportWorkspace, importWorkspace } from './archives';
import { createSampleWorkspace } from './sample';
import { deleteTraffic, getTraffic, uploadTraffic } from './traffic';
import { createWorkspace, deleteWorkspace, getWorkspace } from './workspaces';

function digestOf(...filters: string[]) {
  const digest = new DigestBuilder();
  for (const [op, filter] of filters.entries())
    digest.add({
      conn: 1000,
      op,
      kind: 'search',
      as: 'cn=app,o=x',
      connection: {},
      dn: 'o=x',
      scope: 'sub',
      filter,
      attributes: [],
      result: 0,
      entries: 1,
    });
  return digest.finish(['slapd.log', 'slapd.log.1']);
}

const json = (value) => Buffer.from(JSON.stringify(value));
const viewerOf = (admin) => ({ ...admin, account: { id: 'v', username: 'v', role: 'viewer' } });
const exported = async (caller, id) =>
  Buffer.from(await new Response(await exportWorkspace(caller, id)).arrayBuffer());

async function withTraffic() {
  const admin = await openConsole();
  const { id } = await createWorkspace(admin, { name: 'Test', ...snapshotOf({ 'slapd.conf': '' }) });
  const digest = digestOf('(uid=zoe)', '(uid=yusuf)');
  return { admin, id, digest, workspace: await uploadTraffic(admin, id, json(digest)) };
}

test('traffic is stored, replaced and deleted by editors, and each is audited', async () => {
  const { admin, id, digest, workspace } = await withTraffic();
  expect(workspace.traffic).toMatchObject({ name: 'slapd.log and 1 more file', requests: 2, clients: 1 });
  expect(JSON.parse(await getTraffic(admin, id))).toEqual(digest);
  const replaced = await uploadTraffic(admin, id, json({ ...digest, requests: 5e9 }));
  expect(replaced.traffic.requests).toBe(5e9);
  expect(replaced.traffic.version).not.toBe(workspace.traffic.version);

  await expect(uploadTraffic(viewerOf(admin), id, json(digest))).rejects.toMatchObject({ code: 'forbidden' });
  await expect(deleteTraffic(viewerOf(admin), id)).rejects.toMatchObject({ code: 'forbidden' });
  await deleteTraffic(admin, id);
  await expect(getTraffic(admin, id)).rejects.toMatchObject({ code: 'not-found' });
  const events = await admin.context.db.auditEvent.findMany({ where: { action: { startsWith: 'traffic' } } });
  expect(events.map(({ action }) => action)).toEqual(['traffic.upload', 'traffic.upload', 'traffic.delete']);
});

test('a secret is dropped on the way in, and a viewer gets no values', async () => {
  const { admin, id, digest } = await withTraffic();
  digest.clients[0].shapes[0].samples.find(({ filter }) => filter === '(uid=yusuf)').filter =
    '(userPassword=hunter2)';
  await uploadTraffic(admin, id, json(digest));
  expect(await getTraffic(admin, id)).not.toContain('hunter2');
  expect(await getTraffic(admin, id)).toContain('zoe');
  const masked = await getTraffic(viewerOf(admin), id);
  expect(JSON.parse(masked)).toMatchObject({ isMasked: true, requests: 2 });
  expect(masked).not.toContain('zoe');
});

test('what is refused leaves the stored traffic as it is', async () => {
  const { admin, id, digest, workspace } = await withTraffic();
  const upload = (bytes, signal?) => uploadTraffic(admin, id, bytes, signal);
  await expect(upload(json(digestOf()))).rejects.toThrow(NO_REQUESTS);
  await expect(upload(Buffer.from('filter="(userPassword=hunter2)"'))).rejects.toThrow(/--format digest`\.$/);
  await expect(upload(json({ ...digest, requests: -1 }))).rejects.toThrow('requests: ');
  await expect(upload(Buffer.from(await getTraffic(viewerOf(admin), id)))).rejects.toThrow('masked copy');
  await expect(upload(json(digest), AbortSignal.abort())).rejects.toThrow('cancelled');
  expect(await getWorkspace(admin, id)).toEqual(workspace);
});

test('an archive carries the traffic, and without traffic it has the first version', async () => {
  const { admin, id, digest } = await withTraffic();
  const copy = await importWorkspace(admin, await exported(admin, id));
  expect(JSON.parse(await getTraffic(admin, copy.id))).toEqual(digest);
  await deleteWorkspace(admin, copy.id);
  await deleteTraffic(admin, id);
  expect(await admin.context.db.traffic.count()).toBe(0);
  expect(gunzipSync(await exported(admin, id)).toString()).toMatch(/^\{[^}]*"version":1\}/);
});

test('the sample comes with a whole day of traffic', async () => {
  const admin = await openConsole();
  const { id, traffic } = await createSampleWorkspace(admin);
  const { lines, timeline, clients } = JSON.parse(await getTraffic(admin, id));
  expect(traffic.requests).toBeGreaterThan(3000);
  expect(lines.incomplete).toBe(0);
  expect(Math.round((timeline.last - timeline.first) / 3_600_000)).toBe(24);
  expect(clients.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['cn=mail', 'cn=wiki', 'cn=backup']),
  );
});
