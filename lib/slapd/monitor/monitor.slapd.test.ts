import { expect, onTestFinished, test } from 'vitest';
import { linkState, replicaSets } from '@/lib/monitor/replication';
import { warningsOf } from '@/lib/monitor/warnings';
import {
  ADMIN,
  consumerOf,
  MONITOR,
  oneDatabase,
  PROVIDER,
  SUFFIX,
  SUFFIX_ENTRY,
} from '@/testing/replication';
import { freePort, SlapdFolder } from '@/testing/slapd';
import { Connection } from '../connection/connection';
import { readClients, readReplicas, readStatus } from './monitor';

async function start(lines: string[], ldif?: string, { serverId = 0, port = 0 } = {}) {
  const folder = new SlapdFolder();
  folder.writeConfig(`serverID ${serverId}\n${oneDatabase(folder.directory('data'), ...lines)}`);
  if (ldif) await folder.load(ldif);
  const slapd = await folder.start(undefined, port || undefined);
  onTestFinished(() => slapd.stop().then(() => folder.remove()));
  return { ...slapd, admin: await Connection.open({ url: slapd.url }, ADMIN) };
}

async function reading(connection: Connection) {
  const status = await readStatus(connection);
  if (status.state !== 'readable') throw new Error(`The monitor is ${status.state}.`);
  return status;
}

async function side(name: string, { admin }: { admin: Connection }) {
  return { id: name, name, replicas: await readReplicas(admin) };
}

const device = (cn: string, description = 'x') =>
  ({
    kind: 'add',
    dn: `cn=${cn},${SUFFIX}`,
    attributes: [
      { attribute: 'objectClass', values: ['device'] },
      { attribute: 'description', values: [description] },
    ],
  }) as const;

test('reads every counter, the databases and the clients', async () => {
  const { admin } = await start([PROVIDER, MONITOR], SUFFIX_ENTRY);
  await admin.write(device('a'));
  await expect.poll(async () => (await reading(admin)).sample.totals.add).toBe(1);
  const { sample, databases, version } = await reading(admin);
  expect(Object.values({ ...sample.totals, ...sample.gauges })).not.toContain(undefined);
  expect(Date.now() - (sample.startedAt ?? 0)).toBeLessThan(120_000);
  expect(version).toMatch(/^2\.\d/);
  expect(databases.filter(({ type }) => type === 'mdb')).toMatchObject([
    { suffixes: [SUFFIX], entries: 2, overlays: ['syncprov'] },
  ]);
  expect((await readClients(admin)).clients).toContainEqual(
    expect.objectContaining({ dn: ADMIN.dn, executing: 1 }),
  );
});

test('tells a missing monitor from a hidden one', async () => {
  expect((await readStatus((await start([])).admin)).state).toBe('missing');
  const anonymous = await Connection.open({ url: (await start([MONITOR])).url }, { kind: 'anonymous' });
  expect(await readStatus(anonymous)).toMatchObject({ state: 'denied', boundAs: '' });
});

test('warns before mdb refuses a write', async () => {
  const { admin } = await start(['maxsize 2000000', 'dbnosync', MONITOR], SUFFIX_ENTRY);
  let count = 0;
  while (warningsOf(await reading(admin)).length === 0)
    await admin.write(device(`d${count++}`, 'x'.repeat(10_000)));
  expect(warningsOf(await reading(admin))[0]?.message).toMatch(/is 8\d% full/);
  await admin.write(device('still-fits'));
});

test.each([
  ['type=refreshAndPersist retry="1 +"', 'following', 'lost'],
  ['type=refreshOnly interval=00:00:00:01 retry="1 +"', 'idle', 'lost'],
  ['type=refreshAndPersist retry="1 1"', 'following', 'given-up'],
])('a consumer with %s is %s, then %s', async (options, healthy, alone) => {
  const provider = await start([PROVIDER, MONITOR], SUFFIX_ENTRY);
  await provider.admin.write(device('a'));
  const consumer = await start([consumerOf(provider.url, options), MONITOR]);
  const states = async () =>
    (await reading(consumer.admin)).databases.flatMap(({ links }) => links.map(linkState));
  await expect.poll(states, { timeout: 15_000 }).toEqual([healthy]);
  const members = async () =>
    replicaSets(await side('copy', consumer), [await side('main', provider)])[0]?.members;
  await expect.poll(members, { timeout: 15_000 }).toMatchObject([
    { name: 'main', isProvider: true, positions: { 0: { isNewest: true } } },
    { name: 'copy', isConsumer: true, positions: { 0: { isNewest: true } } },
  ]);
  await provider.stop();
  await expect.poll(states, { timeout: 15_000 }).toEqual([alone]);
});

test('two providers that follow each other have a row for each server ID', async () => {
  const port = await freePort();
  const mirrorOf = (url: string) => [consumerOf(url), 'multiprovider on', PROVIDER, MONITOR];
  const first = await start(mirrorOf(`ldap://127.0.0.1:${port}`), undefined, { serverId: 1 });
  const second = await start(mirrorOf(first.url), undefined, { serverId: 26, port });
  await first.admin.write({
    kind: 'add',
    dn: SUFFIX,
    attributes: [{ attribute: 'objectClass', values: ['domain'] }],
  });
  await expect.poll(() => second.admin.read(SUFFIX), { timeout: 15_000 }).toBeDefined();
  await second.admin.write(device('b'));
  const level = {
    isProvider: true,
    isConsumer: true,
    links: [{ isConnected: true }],
    positions: { 1: { isNewest: true }, 26: { isNewest: true } },
  };
  const members = async () => replicaSets(await side('a', first), [await side('b', second)])[0]?.members;
  await expect.poll(members, { timeout: 15_000 }).toMatchObject([level, level]);
});
