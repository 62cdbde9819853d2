import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  bindLines,
  connectionLines,
  entryRequestLines,
  logFileOf,
  logOf,
  searchLines,
  trafficOf,
} from '@/testing/log-text';
import { trafficSchema } from './digest-schema';
import { MAX_LINE_LENGTH, STORED_LIMITS } from './limits';
import { filterShape } from './logged-filter';
import { maskTraffic, withoutSecrets } from './mask';
import { readLogs } from './read-logs';

const MAIL = 'cn=mail,o=x';
const lookup = (name) => searchLines('o=x', `(mail=${name})`, { attributes: 'mail' });
const LINES = connectionLines(1000, [bindLines(MAIL), lookup('zoé'), lookup('bob')]);
const textOf = (lines) => `${lines.join('\n')}\n`;
const NOON = Date.UTC(2026, 9, 6, 12);
const rowsOf = ({ clients }) => Object.fromEntries(clients.map(({ name, requests }) => [name, requests]));
const shapesOf = ({ clients }) => clients.flatMap(({ shapes }) => shapes);

describe('a log as people keep it', () => {
  test.each([
    ['2.4 on standard error', (line) => `${(NOON / 1000).toString(16)} ${line}`],
    ['2.6 on standard error', (line) => `${(NOON / 1000).toString(16)}.262d06b3 0x7fc222dfe6c0 ${line}`],
    ['rsyslog', (line) => `2026-10-06T14:00:00.123456+02:00 ldap1 slapd[7]: ${line}`],
    ['journalctl -o short-iso', (line) => `2026-10-06T12:00:00+0000 ldap1 slapd[7]: ${line}`],
    ['journalctl -o short-unix', (line) => `${NOON / 1000}.000123 ldap1 slapd[7]: ${line}`],
    ['RFC 5424', (line) => `<167>1 2026-10-06T12:00:00Z ldap1 slapd 7 - - ${line}`],
    ['docker compose', (line) => `\x1b[36mldap-1  | \x1b[0m2026-10-06T12:00:00.1Z ${line}`],
    ['Kubernetes', (line) => `2026-10-06T12:00:00.123456789Z stderr F ${line}`],
    ["Docker's file", (line) => JSON.stringify({ log: `${line}\n`, time: '2026-10-06T12:00:00.1Z' })],
    [
      'journalctl -o json',
      (line) =>
        JSON.stringify({ MESSAGE: line, _HOSTNAME: 'a', _PID: '7', __REALTIME_TIMESTAMP: `${NOON}000` }),
    ],
  ])('%s', async (_, wrap) => {
    const traffic = await trafficOf(textOf(['sshd[3]: Accepted publickey', ...LINES.map(wrap)]));
    expect(traffic).toMatchObject({
      requests: 3,
      lines: { used: LINES.length, skipped: 1, incomplete: 0 },
      timeline: { first: NOON, last: NOON },
      clients: [{ dn: MAIL, addresses: [{ address: '10.0.0.7', count: 3 }], timeline: [3] }],
    });
    expect(trafficSchema.parse(traffic)).toEqual(traffic);
  });

  test("syslog's time lacks the year, and is never in the future", async () => {
    const { timeline } = await trafficOf(textOf(LINES.map((line) => `Dec 31 23:59:59 a slapd[7]: ${line}`)));
    expect(new Date(timeline.first).toISOString()).toMatch(/-12-31T23:59:59/);
    expect(Date.now() - timeline.first).toBeGreaterThan(-3 * 86_400_000);
    expect(Date.now() - timeline.first).toBeLessThan(366 * 86_400_000);
  });

  const text = textOf(LINES);
  test.each([
    ['gzip', gzipSync(text)],
    ['two gzip members', Buffer.concat([gzipSync(text.slice(0, 200)), gzipSync(text.slice(200))])],
    ['CRLF and a byte-order mark', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['no last line break', text.trimEnd()],
  ])('%s, in pieces of any size', async (_, content) => {
    const expected = await trafficOf(text);
    for (const size of [1, 7, 65_536])
      expect(await readLogs([logFileOf(content, 'slapd.log', size)])).toEqual(expected);
  });

  test('a character stays whole at the edge of a piece', async () => {
    const before = Buffer.byteLength(text.slice(0, text.indexOf('é')));
    const traffic = await trafficOf(`${'x'.repeat(65_536 - before - 2)}\n${text}`);
    expect(shapesOf(traffic)[0].samples[0].filter).toBe('(mail=zoé)');
  });

  test('rotated files are read oldest first, by their times or else their names', async () => {
    const parts = [LINES.slice(7), LINES.slice(0, 7)];
    const timed = parts.map((lines, at) =>
      logFileOf(textOf(lines.map((line) => `2026-10-0${6 - at}T12:00:00Z ${line}`)), `log-${at}`),
    );
    const named = parts.map((lines, at) => logFileOf(textOf(lines), ['slapd.log', 'slapd.log.1'][at]));
    for (const files of [timed, named]) expect(rowsOf(await readLogs(files))).toEqual({ 'cn=mail': 3 });
  });

  test.each([
    (host, line) => `Oct  6 12:00:00 ${host} slapd[7]: ${line}`,
    (host, line) => `Oct  6 12:00:00 ${host} slapd: ${line}`,
    (host, line) => `${host}  | ${line}`,
    (host, line) => `\x1b[33m${host}  | \x1b[0m${line}`,
    (host, line) => `[pod/${host}/slapd] ${line}`,
  ])('hosts that use the same numbers at once stay apart, %#', async (wrap) => {
    const other = connectionLines(1000, [bindLines('cn=wiki,o=x'), lookup('a'), lookup('b')]);
    const mixed = LINES.flatMap((line, at) => [wrap('one', line), wrap('two', other[at])]);
    expect(rowsOf(await trafficOf(textOf(mixed)))).toEqual({ 'cn=mail': 3, 'cn=wiki': 3 });
  });

  test('a connection that one file leaves open does not lend its identity to the next host', async () => {
    const anonymous = connectionLines(1000, [lookup('a'), lookup('b')], '10.0.0.8');
    const files = [LINES.slice(0, 4), [...anonymous.slice(1, 4), anonymous[0], ...anonymous.slice(4)]];
    expect(rowsOf(await readLogs(files.map((lines, at) => logFileOf(textOf(lines), `host${at}`))))).toEqual({
      'anonymous from 10.0.0.8': 2,
      'People logging in': 1,
    });
  });

  test('ACCEPT may come after the close, and a request before the one that it follows', async () => {
    const [accept, ...rest] = connectionLines(1000, [lookup('a'), lookup('b')]);
    const shuffled = [...rest.slice(3, 6), ...rest.slice(0, 3), rest[6], accept];
    const late = [
      accept.replace('1000', '1001'),
      ...shuffled.slice(0, -1).map((line) => line.replace('1000', '1001')),
    ];
    expect(rowsOf(await trafficOf(textOf([...rest, accept, ...late])))).toEqual({
      'anonymous from 10.0.0.7': 4,
    });
  });

  test('cut at both ends', async () => {
    const traffic = await trafficOf(textOf(LINES.slice(5, -2)).slice(0, -3));
    expect(traffic).toMatchObject({
      requests: 1,
      lines: { used: 0, incomplete: 4 },
      clients: [{ type: 'unknown' }],
    });
    expect(shapesOf(traffic)[0].samples).toMatchObject([
      { as: undefined, result: undefined, lacks: 'attributes' },
    ]);
  });

  test('what cannot be read is said', async () => {
    const packed = gzipSync(logOf(...Array.from({ length: 300 }, (_, at) => [lookup(at)])));
    const damaged = await readLogs([logFileOf(packed.subarray(0, packed.length >> 1), 'a.gz')]);
    expect(damaged.requests).toBeGreaterThan(50);
    expect(damaged.notes).toEqual([expect.stringContaining('a.gz is damaged or cut short')]);
    expect(await trafficOf(`${'x'.repeat(3 * MAX_LINE_LENGTH)}\n${text}`)).toMatchObject({
      requests: 3,
      lines: { skipped: 1 },
      notes: [expect.stringContaining('1 line of over 65,536 characters')],
    });
    await expect(readLogs([logFileOf(Buffer.from('fd377a585a00', 'hex'), 'a.xz')])).rejects.toThrow(
      'run unxz',
    );
    expect((await trafficOf('dn: o=x\no: x\n')).notes).toEqual([
      expect.stringContaining('not that of an accesslog'),
    ]);
    const twice = await readLogs([logFileOf(text, 'a'), logFileOf(gzipSync(text), 'a.gz')]);
    expect(twice.notes).toEqual([expect.stringContaining('counted twice')]);
    expect(await trafficOf('')).toMatchObject({ requests: 0, clients: [] });
  });
});

describe('the digest', () => {
  test.each([
    ['(&(objectClass=person)(|(uid=a)(uid=b)(mail=c*)))', '(&(objectClass=person)(|(uid=…)(mail=…*)))'],
    ['(&(cn=*)(sn=*a*b*c*)(!(uidNumber>=5)))', '(&(cn=*)(sn=*…*)(!(uidNumber>=…)))'],
    ['(member:dn:distinguishedNameMatch:=uid=a,o=x)', '(member:dn:distinguishedNameMatch:=…)'],
  ])('the shape of %s', (filter, shape) => expect(filterShape(filter)).toBe(shape));

  test('people who only log in are one row, and an account keeps its own binds', async () => {
    const people = ['ann', 'bob', 'Typo'].map((uid) => [
      bindLines(`uid=${uid},o=x`, uid === 'Typo' ? 49 : 0),
    ]);
    const { clients } = await trafficOf(
      logOf([bindLines('CN=Mail,o=x', 49)], ...people, [bindLines(MAIL), lookup('a')]),
    );
    expect(clients).toMatchObject([
      { type: 'logins', identities: 3, unprotectedPasswords: 3, shapes: [{ target: 'uid=…,o=x', count: 3 }] },
      { dn: MAIL, requests: 3, unprotectedPasswords: 2 },
    ]);
  });

  test('many people who ask a little share a row, but not with a busy account among them', async () => {
    const people = Array.from({ length: 150 }, (_, at) => [bindLines(`uid=u${at},ou=p,o=x`), lookup(at)]);
    const busy = [bindLines('uid=app,ou=p,o=x'), ...Array.from({ length: 300 }, () => lookup('a'))];
    const { clients } = await trafficOf(logOf(busy, ...people));
    expect(clients.map(({ name, identities }) => [name, identities])).toEqual([
      ['uid=app', 1],
      ['People below ou=p', 150],
      ['People logging in', 51],
    ]);
  });

  test('secrets are dropped on reading, and viewers get no values', async () => {
    const filters = [
      '(&(uid=ann)(userPassword=Hunter2))',
      '(?userPasword=Hunter2)',
      '(:octetStringMatch:=Hunter2)',
    ];
    const log = logOf([
      bindLines(MAIL),
      ...filters.map((filter) => searchLines('o=x', filter)),
      entryRequestLines('MOD', 'uid=ann,o=x', 'sn'),
    ]);
    const traffic = await trafficOf(`${log}conn=1001 op=0 do_bind: invalid dn (Hunter2)\n`);
    expect(JSON.stringify(traffic)).not.toContain('Hunter2');
    expect(traffic.notes).toEqual(['A password or key was dropped from the filter of 3 searches.']);
    expect(JSON.stringify(traffic)).toContain('uid=ann');
    expect(JSON.stringify(maskTraffic(traffic))).not.toContain('ann');
    const [shape] = shapesOf(traffic);
    shape.filter = shape.samples[0].filter = filters[0];
    expect(JSON.stringify(withoutSecrets(traffic))).not.toContain('Hunter2');
  });

  test('samples are bounded, and keep room for another address or result', async () => {
    const limits = { ...STORED_LIMITS, samplesPerShape: 5 };
    const many = connectionLines(1000, [
      bindLines(MAIL),
      ...Array.from({ length: 40 }, (_, at) => lookup(at % 20)),
    ]);
    const rare = connectionLines(1001, [bindLines(MAIL), lookup('far')], '10.9.9.9');
    const [shape] = shapesOf(await trafficOf(textOf([...many, ...rare]), { limits }));
    expect(shape.count).toBe(41);
    expect(shape.samples.map(({ count }) => count)).toEqual([2, 2, 2, 2, 2, 1]);
    expect(shape.samples.at(-1).connection.address).toBe('10.9.9.9');
  });

  test('past the limit on kinds, one client does not crowd out the others', async () => {
    const noisy = Array.from({ length: 20 }, (_, at) => searchLines('o=x', `(a${at}=1)`));
    const traffic = await trafficOf(logOf(noisy, [bindLines(MAIL), lookup('a')]), {
      limits: { ...STORED_LIMITS, shapes: 10 },
    });
    expect(rowsOf(traffic)).toEqual({ 'anonymous from 10.0.0.7': 4, 'cn=mail': 2 });
    expect(traffic).toMatchObject({
      requests: 22,
      leftOut: 16,
      notes: [expect.stringContaining('16 requests are left out')],
    });
  });

  test('the steps of the timeline grow with the log', async () => {
    const lines = [0, 5, 3600, 86_399].flatMap((seconds, at) =>
      connectionLines(1000 + at, [lookup('a')]).map(
        (line) => `${(NOON / 1000 + seconds).toString(16)} ${line}`,
      ),
    );
    const { timeline, clients } = await trafficOf(textOf(lines));
    expect(timeline).toMatchObject({ start: NOON, stepSeconds: 900 });
    expect(clients[0].timeline.flatMap((count, at) => (count ? [[at, count]] : []))).toEqual([
      [0, 2],
      [4, 1],
      [95, 1],
    ]);
  });
});
