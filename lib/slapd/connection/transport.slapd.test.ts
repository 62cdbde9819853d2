import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { warningsOf } from '@/lib/monitor/warnings';
import { type Certificate, makeCertificate } from '@/testing/certificates';
import { siteConfig } from '@/testing/site/config';
import { DATA_ADMIN as ADMIN, SUFFIX, siteEntries } from '@/testing/site/entries';
import { freePort } from '@/testing/free-port';
import { type RunningSlapd, SlapdFolder } from '@/testing/slapd';
import { readStatus } from '../monitor/monitor';
import { Connection } from './connection';
import { diagnoseConnection } from './diagnose';
import type { Bind, Endpoint } from './types';

type Server = RunningSlapd & { folder: SlapdFolder; tlsUrl: string };

const pki = new SlapdFolder();
const servers: Server[] = [];
let ca: Certificate, otherCa: Certificate, client: Certificate;
let good: Server, misnamed: Server, plain: Server;

async function start(certificate?: Certificate): Promise<Server> {
  const folder = new SlapdFolder();
  const tls =
    certificate &&
    `TLSCACertificateFile ${ca.path}
TLSCertificateFile ${certificate.path}
TLSCertificateKeyFile ${certificate.keyPath}
TLSVerifyClient try
`;
  folder.writeConfig(siteConfig(folder, { global: tls }));
  await folder.load(siteEntries(4));
  const tlsUrl = `ldaps://127.0.0.1:${await freePort()}`;
  const server = { ...(await folder.start(undefined, undefined, tls ? [tlsUrl] : [])), folder, tlsUrl };
  servers.push(server);
  return server;
}

/** Passes bytes on to slapd, and keeps what the client sent. */
async function wiretap({ port }: Server) {
  const sent: Buffer[] = [];
  const sockets: ReturnType<typeof connect>[] = [];
  const relay = createServer((socket) => {
    sockets.push(socket);
    const upstream = connect(port, '127.0.0.1').on('error', () => socket.destroy());
    socket.on('data', (chunk) => sent.push(chunk)).on('error', () => upstream.destroy());
    socket.pipe(upstream).pipe(socket);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onTestFinished(() => void relay.close());
  const url = `ldap://127.0.0.1:${(relay.address() as AddressInfo).port}`;
  return { url, sockets, sawPassword: () => Buffer.concat(sent).includes(ADMIN.password) };
}

async function failure(endpoint: Endpoint, bind: Bind = ADMIN) {
  const failed = (await diagnoseConnection(endpoint, bind)).steps.find(({ outcome }) => outcome === 'failed');
  return failed && `${failed.step}: ${failed.message} ${failed.advice}`;
}

beforeAll(async () => {
  ca = await makeCertificate(pki, 'ca');
  otherCa = await makeCertificate(pki, 'other-ca');
  client = await makeCertificate(pki, 'client', ca);
  good = await start(await makeCertificate(pki, 'server', ca, 'IP:127.0.0.1'));
  misnamed = await start(await makeCertificate(pki, 'elsewhere', ca, 'DNS:localhost'));
  plain = await start();
});

afterAll(async () => {
  await Promise.all(servers.map((server) => server.stop().then(() => server.folder.remove())));
  pki.remove();
});

test('every transport carries a simple bind', async () => {
  const endpoints = [
    { url: good.url },
    { url: good.url, startTls: true },
    { url: good.tlsUrl },
    { url: good.ldapiUrl },
  ];
  for (const endpoint of endpoints) expect(await failure({ ...endpoint, ca: ca.pem })).toBeUndefined();
});

test('SASL EXTERNAL takes peer credentials or a client certificate', async () => {
  const identity = async (endpoint: Endpoint) =>
    (await Connection.open(endpoint, { kind: 'external' })).whoAmI();
  const keys = { ca: ca.pem, clientCertificate: client.pem, clientKey: client.keyPem };
  expect(await identity({ url: good.ldapiUrl })).toContain(`uidNumber=${process.getuid?.()},cn=peercred`);
  expect(await identity({ url: good.tlsUrl, ...keys })).toBe('cn=client');
  expect(await identity({ url: good.url, startTls: true, ...keys })).toBe('cn=client');
  expect(await failure({ url: good.tlsUrl, ...keys, clientKey: ca.keyPem })).toMatch(
    /^tls: The client certificate/,
  );
});

test('the test of a connection names the step that failed', async () => {
  expect(await failure({ url: 'ldap://' })).toMatch(/^name: .*no host/);
  expect(await failure({ url: `ldapi://${encodeURIComponent(pki.path)}%2Fnone` })).toMatch(
    /^tcp: .*no such socket/,
  );
  expect(await failure({ url: good.tlsUrl })).toMatch(/^tls: .*trusted authority/);
  expect(await failure({ url: good.tlsUrl, ca: otherCa.pem })).toMatch(/^tls: .*trusted authority/);
  expect(await failure({ url: misnamed.tlsUrl, ca: ca.pem })).toMatch(
    /^tls: .*another host name.*DNS:localhost/,
  );
  expect(await failure({ url: good.url.replace('ldap', 'ldaps') })).toMatch(
    /^tls: .*StartTLS for a plain one/,
  );
  expect(await failure({ url: good.url }, { ...ADMIN, password: 'wrong' })).toMatch(
    /^bind: .*Invalid credentials \(49\)/,
  );
  expect(await failure({ url: good.url }, { ...ADMIN, password: '' })).toMatch(/^bind: .*empty/);
  expect(await failure({ url: good.url }, { kind: 'external' })).toMatch(/^bind: .*EXTERNAL needs/);
  expect(await failure({ url: good.url }, { kind: 'anonymous' })).toMatch(`rights: ${SUFFIX} cannot be read`);
});

test('no password is sent after a failed StartTLS', async () => {
  for (const [server, trusted] of [
    [plain, ca],
    [good, otherCa],
    [misnamed, ca],
  ] as const) {
    const tap = await wiretap(server);
    await expect(
      Connection.open({ url: tap.url, startTls: true, ca: trusted.pem }, ADMIN),
    ).rejects.toMatchObject({ step: 'tls' });
    await expect.poll(() => tap.sockets.map(({ destroyed }) => destroyed)).toEqual([true]);
    expect(tap.sawPassword()).toBe(false);
    // The tap would have seen it.
    (await Connection.open({ url: tap.url }, ADMIN)).close();
    expect(tap.sawPassword()).toBe(true);
  }
});

test('a dropped connection stays dropped', async () => {
  const tap = await wiretap(good);
  const connection = await Connection.open({ url: tap.url, startTls: true, ca: ca.pem }, ADMIN);
  tap.sockets[0]?.destroy();
  await expect(connection.whoAmI()).rejects.toMatchObject({ step: 'lost' });
  await expect(connection.read(SUFFIX)).rejects.toMatchObject({ step: 'lost' });
  expect([connection.isOpen, tap.sockets.length, tap.sawPassword()]).toEqual([false, 1, false]);
});

test('a server that hangs times out at every step', async () => {
  const connection = await Connection.open({ url: good.url, timeoutMs: 1500 }, ADMIN);
  onTestFinished(await good.freeze());
  await expect(connection.read(SUFFIX)).rejects.toThrow('The server did not answer within 1.5 s.');
  const endpoints = [{ url: good.tlsUrl }, { url: good.url, startTls: true }, { url: good.url }];
  const failures = Promise.all(endpoints.map((endpoint) => failure({ ...endpoint, timeoutMs: 1500 })));
  expect(await failures).toEqual(
    [/^tls: .*ETIMEDOUT/, /^tls: .*did not answer/, /^bind: .*did not answer/].map((text) =>
      expect.stringMatching(text),
    ),
  );
});

test('a certificate near its end gives a warning', async () => {
  const status = await readStatus(await Connection.open({ url: good.tlsUrl, ca: ca.pem }, ADMIN));
  expect(warningsOf(status)[0]?.message).toContain('expires in 19 days');
});
