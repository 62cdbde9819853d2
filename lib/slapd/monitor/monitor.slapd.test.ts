import { expect, onTestFinished, test } from 'vitest';
import { linkState, replicaSets } from '@/lib/monitor/replication';
import { warningsOf } from '@/lib/monitor/warnings';
import { RELEASE } from '@/testing/release';
import { syncreplLine } from '@/testing/site/config';
import { DATA_ADMIN, SERVICE_ACCOUNTS, SUFFIX } from '@/testing/site/entries';
import { Site, type SiteOptions, type SiteServer } from '@/testing/site/site';
import type { Connection } from '../connection/connection';
import { readClients, readReplicas, readStatus } from './monitor';

const { monitoring, login } = SERVICE_ACCOUNTS;
const MAIN_DATABASE = 'olcDatabase={1}mdb,cn=config';
const SOON = { timeout: 30_000 };
const SHOWS_LINKS = RELEASE !== '2.4';
const WATCHED = {
  monitor: true,
  main: `access to dn.base="${SUFFIX}" by dn.exact="${monitoring.dn}" read by * break`,
};

async function start(options: SiteOptions) {
  const site = await Site.start(options);
  onTestFinished(() => site.remove());
  return site;
}

async function reading(connection: Connection) {
  const status = await readStatus(connection);
  if (status.state !== 'readable') throw new Error(`The monitor is ${status.state}.`);
  return status;
}

async function membersOf(servers: SiteServer[], bind = monitoring) {
  const [first, ...others] = await Promise.all(
    servers.map(async (server, at) => ({
      id: `${at}`,
      name: `${at}`,
      replicas: await server.as(bind, readReplicas),
    })),
  );
  return replicaSets(first, others)[0]?.members;
}

function addDevice(server: SiteServer, cn: string, description = 'x') {
  const attributes = [
    { attribute: 'objectClass', values: ['device'] },
    { attribute: 'description', values: [description] },
  ];
  return server.as(DATA_ADMIN, (admin) => admin.write({ kind: 'add', dn: `cn=${cn},${SUFFIX}`, attributes }));
}

async function setAndRestart(server: SiteServer, values: Record<string, string>) {
  const modifications = Object.entries(values).map(
    ([attribute, value]) => ({ operation: 'replace', attribute, values: [value] }) as const,
  );
  await server.bound.connection.write({ kind: 'modify', dn: MAIN_DATABASE, modifications });
  await server.restart();
}

const syncreplFrom = ({ slapd }: SiteServer) => syncreplLine(slapd.url).replace('syncrepl ', '');

test('an account that may read only the monitor gets every counter, the databases and the clients', async () => {
  const { provider } = await start({ parts: { monitor: true } });
  await addDevice(provider, 'a');
  await expect.poll(async () => (await provider.as(monitoring, reading)).sample.totals.add, SOON).toBe(1);
  const { sample, databases, version, isCutOff } = await provider.as(monitoring, reading);
  expect(Object.values({ ...sample.totals, ...sample.gauges })).not.toContain(undefined);
  expect(Date.now() - (sample.startedAt ?? 0)).toBeLessThan(120_000);
  expect([version?.slice(0, 3), isCutOff]).toEqual([RELEASE, false]);
  const all = await provider.as(DATA_ADMIN, (admin) =>
    admin.search({ base: SUFFIX, scope: 'sub', attributes: ['1.1'] }),
  );
  expect(databases.filter(({ type }) => type === 'mdb')).toMatchObject([
    {
      suffixes: [SUFFIX],
      entries: all.entries.length,
      overlays: expect.arrayContaining(['syncprov', 'ppolicy']),
    },
  ]);
  expect((await provider.as(monitoring, readClients)).clients).toContainEqual(
    expect.objectContaining({ dn: monitoring.dn, executing: 1 }),
  );
  expect(await provider.as(login, readStatus)).toMatchObject({ state: 'denied', boundAs: login.dn });
  expect(await provider.as({ kind: 'anonymous' }, readStatus)).toMatchObject({
    state: 'denied',
    boundAs: '',
  });
});

test('without a monitor, that is said, and the copies are still compared', async () => {
  const { provider, consumers } = await start({ consumers: 2, people: 4 });
  expect((await provider.as(monitoring, readStatus)).state).toBe('missing');
  const copy = { links: undefined, positions: { 0: { isNewest: true } } };
  expect(await membersOf([provider, ...consumers], login)).toMatchObject([copy, copy, copy]);
});

test('warns before mdb refuses a write', async () => {
  const { provider } = await start({
    parts: { monitor: true, main: 'maxsize 3000000\ndbnosync' },
    people: 4,
  });
  const warnings = async () => warningsOf(await provider.as(monitoring, reading));
  for (let count = 0; (await warnings()).length === 0; count++)
    await addDevice(provider, `d${count}`, 'x'.repeat(30_000));
  expect((await warnings())[0]?.message).toMatch(/is 8\d% full/);
  await addDevice(provider, 'still-fits');
});

test('two consumers stand beside their provider, and one that cannot bind falls behind', async () => {
  const { provider, consumers } = await start({ consumers: 2, parts: WATCHED, consumerParts: WATCHED });
  const members = () => membersOf([provider, ...consumers]);
  const level = (isNewest: boolean) => ({ isConsumer: true, positions: { 0: { isNewest } } });
  await addDevice(provider, 'a');
  await expect.poll(members, SOON).toMatchObject([{ isProvider: true, links: [] }, level(true), level(true)]);
  const mistaken = syncreplFrom(provider)
    .replace(/credentials=\S+/, 'credentials=wrong')
    .replace('"1 +"', '"900 +"');
  await setAndRestart(consumers[1], { olcSyncrepl: mistaken });
  await addDevice(provider, 'b');
  await expect.poll(members, SOON).toMatchObject([{ isProvider: true }, level(true), level(false)]);
});

test.each([
  ['type=refreshAndPersist retry="1 +"', 'following', 'lost'],
  ['type=refreshOnly interval=00:00:00:01 retry="1 +"', 'idle', 'lost'],
  ['type=refreshAndPersist retry="1 1"', 'following', 'given-up'],
])('a consumer with %s is %s, then %s, where the release shows it', async (options, healthy, alone) => {
  const { provider, consumers } = await start({ consumers: 1, people: 4, consumerParts: WATCHED });
  await setAndRestart(consumers[0], { olcSyncrepl: syncreplFrom(provider).replace(/type=.*\+"/, options) });
  const states = async () => {
    const [{ isConsumer, links }] = await membersOf(consumers);
    return isConsumer && (links?.map(linkState) ?? 'unknown');
  };
  await expect.poll(states, SOON).toEqual(SHOWS_LINKS ? [healthy] : 'unknown');
  await provider.stop();
  await expect.poll(states, SOON).toEqual(SHOWS_LINKS ? [alone] : 'unknown');
});

test('two providers that follow each other have a row for each server ID', async () => {
  const { provider, consumers } = await start({
    ...{ consumers: 1, people: 4 },
    parts: { ...WATCHED, global: 'serverID 1' },
    consumerParts: {
      ...WATCHED,
      global: 'serverID 26',
      main: `mirrormode on\n${WATCHED.main}`,
      after: 'overlay syncprov',
    },
  });
  const [second] = consumers;
  await setAndRestart(provider, { olcSyncrepl: syncreplFrom(second), olcMirrorMode: 'TRUE' });
  await addDevice(provider, 'a');
  await expect.poll(() => second.as(login, (reader) => reader.read(`cn=a,${SUFFIX}`)), SOON).toBeDefined();
  await addDevice(second, 'b');
  const level = {
    ...{ isProvider: true, isConsumer: true, links: SHOWS_LINKS ? [{ isConnected: true }] : undefined },
    positions: { 1: { isNewest: true }, 26: { isNewest: true } },
  };
  await expect.poll(() => membersOf([provider, second]), SOON).toMatchObject([level, level]);
});
