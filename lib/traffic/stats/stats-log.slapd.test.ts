import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Client } from 'ldapts';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { RELEASE } from '@/testing/release';
import { PEOPLE, SERVICE_ACCOUNTS, SUFFIX, person } from '@/testing/site/entries';
import { application, searches, tool } from '@/testing/traffic/clients';
import { requestId } from '@/testing/traffic/differences';
import { LoggingSite, usualSettings, uuidOf } from '@/testing/traffic/logging-site';
import { type Session, record } from '@/testing/traffic/tap';
import { OFFICE, WEB_HOST, visit, workingDay } from '@/testing/traffic/working-day';
import type { Traffic, TrafficRequest } from '../digest-schema';
import { readLogs } from '../read-logs';

const { login, mail, monitoring } = SERVICE_ACCOUNTS;

/** slapd logs each of these in other words than it was sent. */
const ODD_FILTERS = [
  ...['(noSuch=1)', '(!(noSuch=*))', '(objectClass=noSuch)', '(objectClass=2.5.6.6)', '(!(uidNumber=abc))'],
  ...['(!(uidNumber=1*))', '(!(uid>=a))', '(!(cn=))', '(!(member=not a DN))', '(&)', '(!(|))'],
  ...['(sn:caseExactMatch:=Number 1)', '(ou:dn:=Book)', '(!(sn:noSuch:=x))'],
  ...[`(entryUUID=${uuidOf(3).toUpperCase()})`, '(modifyTimestamp>=202001010100+0100)', '(sn=ÅNG)'],
  ...[
    `(member=CN=Doe\\5c, Jo, ${PEOPLE})`,
    '(|(sn=a" attr=x)(sn=\\28\\2a\\00\\0a)(uid=ann))',
    '(cn=  User   1 )',
  ],
  ...['(cn=U* *1)', '(cn~=Anna)', '(commonName;lang-DE=Anna)', '(telephoneNumber=*555 100*)'],
];
const SECRET = 'Hunter2';
const SECRET_FILTERS = [
  'userPassword=%',
  'userPassword=%*',
  '2.5.4.35=%',
  'userPassword:octetStringMatch:=%',
  ':octetStringMatch:=%',
];
const many = (count: number, make: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => make(at));
const find = (client: Client) => client.search(PEOPLE, { filter: '(uid=user1)' });

const ODD_VISITS = [
  visit('odd filters', OFFICE, searches(login, SUFFIX, ODD_FILTERS, ['1.1'])),
  visit(
    'an odd base',
    OFFICE,
    searches(login, `CN="Doe, Jo", ${PEOPLE}`, ['(sn=*)'], ['CN', '@person', '+']),
  ),
  visit(
    'a long filter',
    OFFICE,
    searches(login, SUFFIX, [`(|${many(400, (at) => `(uid=user${at})`).join('')})`]),
  ),
  visit(
    'a long list',
    OFFICE,
    searches(
      login,
      SUFFIX,
      ['(uid=ann)'],
      many(900, (at) => `attribute${at}`),
    ),
  ),
  visit(
    'secrets',
    OFFICE,
    searches(
      login,
      SUFFIX,
      SECRET_FILTERS.map((form) => `(${form.replace('%', SECRET)})`),
    ),
  ),
  visit('a password as the name', OFFICE, tool('ldapwhoami', { ...login, dn: SECRET })),
  visit(
    'a refused proxy',
    OFFICE,
    searches(mail, SUFFIX, ['(uid=ann)'], [], ['-e', `!authzid=dn:${login.dn}`]),
  ),
  visit(
    'binding as nobody again',
    OFFICE,
    application([
      (client) => client.bind(login.dn, login.password),
      find,
      (client) => client.bind('', ''),
      find,
    ]),
  ),
];
/** slapd logs no more than the result of a request with an invalid DN or a refused proxy control. */
const UNLOGGED_RESULTS: unknown[] = [34, 123];

let site: LoggingSite;
let sessions: Session[];
let traffic: Traffic;
let requests: Map<string, TrafficRequest>;

async function read(text: string) {
  const heard = new Map<string, TrafficRequest>();
  async function* chunks() {
    yield await Promise.resolve(Buffer.from(text));
  }
  const digest = await readLogs([{ name: 'slapd.log', chunks }], {
    onRequest: (request) => heard.set(requestId(request.conn, request.op), request),
  });
  return { traffic: digest, requests: heard };
}

function loggedFor(name: string) {
  const session = sessions.find((each) => each.visit.name === name);
  return session?.exchanges.flatMap((_, op) => requests.get(requestId(session.conn, op)) ?? []) ?? [];
}

const searchesOf = (name: string) => loggedFor(name).filter(({ kind }) => kind === 'search');

beforeAll(async () => {
  site = await LoggingSite.create();
  const visits = workingDay().toSpliced(1, 0, ...ODD_VISITS);
  const { outcome, log } = await site.serve(site.configOf(usualSettings()), (slapd) => record(slapd, visits));
  sessions = outcome;
  ({ traffic, requests } = await read(log));
});
afterAll(() => site.folder.remove());

test('reads every request that was sent, with its kind, result and route', () => {
  const sent = sessions.flatMap(({ conn, visit: { route }, exchanges }) =>
    exchanges.flatMap(({ kind, answer }, op) => {
      const hasTls = route === 'ldaps' || (route === 'starttls' && op > 0);
      const address = { ldapi: join(site.folder.path, 'ldapi'), ldaps: '127.0.0.1', starttls: '127.0.0.1' }[
        route as string
      ];
      return kind && !UNLOGGED_RESULTS.includes(answer.result)
        ? [[requestId(conn, op), [kind, answer.result, answer.entries, address ?? route, hasTls]]]
        : [];
    }),
  );
  const logged = [...requests].map(([id, { kind, result, entries = 0, connection }]) => [
    id,
    [kind, result, entries, connection.address, !!connection.tlsSsf],
  ]);
  expect(Object.fromEntries(logged)).toEqual(Object.fromEntries(sent));
  expect(traffic.requests).toBe(sent.length);
});

test('knows whose rights applied', () => {
  const identities = (name: string) => searchesOf(name).map(({ as }) => as);
  expect(identities('a pooled login')).toEqual(['', login.dn, person(9).dn, login.dn, '', login.dn]);
  expect(identities('binding as nobody again')).toEqual([login.dn, '']);
  expect(searchesOf('a proxy')[0]).toMatchObject({ as: person(3).dn, realDn: login.dn });
  expect(searchesOf('root')[0]).toMatchObject({
    as: monitoring.dn,
    connection: { sasl: { mechanism: 'EXTERNAL' } },
  });
});

test('gives filters and bases to which slapd answers as it did to those sent', async () => {
  const again = ['odd filters', 'an odd base'].map((name) => {
    const logged = searchesOf(name);
    const filters = logged.map(({ filter }) => filter ?? '');
    return visit(name, OFFICE, searches(login, logged[0]?.dn ?? '', filters, logged[0]?.attributes));
  });
  const { outcome } = await site.serve(site.configOf(usualSettings()), (slapd) => record(slapd, again));
  const answersOf = (some: Session[]) =>
    some.flatMap(({ exchanges }) => exchanges.map(({ answer }) => answer));
  expect(answersOf(outcome)).toEqual(answersOf(sessions.slice(1, 3)));
});

test('says what a cut line lost, and keeps no secret', () => {
  expect(searchesOf('a long filter')).toMatchObject([{ lacks: 'filter' }]);
  expect(searchesOf('a long list')).toMatchObject([{ filter: '(uid=ann)', lacks: 'attributes' }]);
  expect(searchesOf('secrets').map(({ lacks }) => lacks)).toEqual(SECRET_FILTERS.map(() => 'secret'));
  expect(JSON.stringify(traffic).toLowerCase()).not.toContain(SECRET.toLowerCase());
});

test.each(RELEASE === '2.6' ? ['default', 'syslog-utc', 'rfc3339-utc'] : ['default'])(
  "reads slapd's own log file in the format %s, with its times",
  async (format) => {
    const path = join(site.folder.path, `${format}.log`);
    const settings = usualSettings();
    settings.global.push(
      `logfile ${path}`,
      'loglevel stats',
      RELEASE === '2.6' ? `logfile-format ${format}` : '',
    );
    const start = Date.now();
    await site.serve(site.configOf(settings), (slapd) =>
      record(slapd, [visit('mail', WEB_HOST, searches(mail, PEOPLE, ['(uid=ann)'], ['mail']))]),
    );
    const logged = [...(await read(readFileSync(path, 'utf8'))).requests.values()];
    const search = logged.find(({ kind }) => kind === 'search');
    expect(search).toMatchObject({ as: mail.dn, filter: '(uid=ann)', attributes: ['mail'], entries: 1 });
    expect(search?.time).toBeGreaterThanOrEqual(start - 1000);
    expect(search?.time).toBeLessThanOrEqual(Date.now());
  },
);
