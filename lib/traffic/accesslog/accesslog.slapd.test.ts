import { beforeAll, expect, test } from 'vitest';
import { askLoggingServer, LOG_ROOT, startLoggingServer } from '@/testing/accesslog';
import { run } from '@/testing/process';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { AccesslogReader, isAccesslogStart } from './accesslog';
import { DigestBuilder } from '../digest/digest';
import { trafficSchema } from '../digest-schema';

const APP = 'cn=app,o=x';
const exports = { slapcat: '', paged: '', cutShort: '' };

beforeAll(() =>
  withSlapdFolder(async (folder) => {
    const slapd = await startLoggingServer(folder);
    const search = async (...args) =>
      (await run('ldapsearch', ['-x', '-H', slapd.url, '-b', 'cn=log', ...args])).stdout;
    try {
      await askLoggingServer(slapd);
      exports.paged = await search('-D', LOG_ROOT.dn, '-w', LOG_ROOT.password, '-E', 'pr=5/noprompt');
      exports.cutShort = await search();
    } finally {
      await slapd.stop();
    }
    exports.slapcat = (await folder.tool('slapcat', ['-b', 'cn=log'])).stdout;
  }),
);

function read(text: string) {
  const requests = [];
  const digest = new DigestBuilder({ onRequest: (request) => requests.push(request) });
  const reader = new AccesslogReader(digest);
  for (const line of text.replace(/\n$/, '').split('\n')) reader.line(line);
  reader.end();
  const traffic = trafficSchema.parse(digest.finish(['log']));
  requests.sort((a, b) => a.conn - b.conn || a.op - b.op);
  return { traffic, requests, ofKind: (wanted) => requests.filter(({ kind }) => kind === wanted) };
}

test('a search has its identity, its paging and its result', () => {
  const { ofKind, traffic } = read(exports.slapcat);
  const page = { as: APP, dn: 'o=x', scope: 'sub', deref: 'always', attributes: ['cn', '+'], pageSize: 4 };
  const pages = [
    { ...page, op: 1, entries: 4, connection: { bind: 'simple' } },
    { ...page, op: 2, entries: 2, afterPageOf: 4 },
  ];
  const withoutEntries = [
    { as: 'cn=a,o=x', realDn: APP, scope: 'children', filter: '(userPassword=*)', lacks: 'secret' },
    { as: '', dn: 'ou=gone,o=x', scope: 'base', result: 32, connection: { bind: 'none' } },
  ];
  const logsAll = RELEASE !== '2.4';
  expect(ofKind('search')).toMatchObject(logsAll ? [...pages, ...withoutEntries] : withoutEntries);
  expect(ofKind('search')[0].afterPageOf).toBeUndefined();
  expect(traffic.notes.join().includes('slapd 2.4 does not log')).toBe(!logsAll);
  expect(Math.abs(traffic.timeline.last - Date.now())).toBeLessThan(600_000);
});

test('a write has the change that its client sent, and an overlay’s own request is left out', () => {
  const { requests, traffic, ofKind } = read(exports.slapcat);
  const zoe = `dn:: ${Buffer.from('cn=Zoë,o=x').toString('base64')}`;
  expect(requests.flatMap(({ change }) => change ?? [])).toEqual([
    'dn: cn=b,o=x\nchangetype: modify\nreplace: userPassword\nuserPassword: {SSHA}hidden-1\n-\n',
    `${zoe}\nchangetype: add\nobjectClass: person\nsn: Z\nuserPassword: {MASKED}hidden-1\ncn:: Wm/Dqw==\n`,
    'dn: cn=c,o=x\nchangetype: modify\nadd: title\ntitle: one\n-\nadd: title\ntitle: two\n-\nreplace: description\n-\n',
    'dn: cn=c,o=x\nchangetype: modrdn\nnewrdn: cn=d\ndeleteoldrdn: 1\n',
    `${zoe}\nchangetype: delete\n`,
  ]);
  expect(ofKind('modify').map(({ attributes }) => attributes)).toEqual([
    ['userPassword'],
    ['title', 'description'],
  ]);
  // unique's search stands in for the new address, and ppolicy's write for the wrong password.
  expect(traffic.notes).toContainEqual(expect.stringContaining('Left out: 2 requests that overlays made'));
  expect(ofKind('compare')).toMatchObject([
    { attributes: ['sn'], value: 'a', result: 6 },
    { attributes: ['userPassword'], value: undefined, result: 5 },
  ]);
  expect(exports.slapcat).toContain('hunter2');
  expect(JSON.stringify(traffic)).not.toContain('hunter2');
});

test('ldapsearch gives the same as slapcat, and says where a size limit ended it', () => {
  expect(read(exports.paged).requests).toEqual(read(exports.slapcat).requests);
  expect(read(exports.paged).traffic.lines.incomplete).toBe(0);
  expect(read(exports.cutShort).traffic.notes).toContainEqual(expect.stringContaining('Size limit exceeded'));
});

test('wherever the file is cut, each line is counted and no request is read wrongly', () => {
  const factsOf = ({ conn, kind, dn, filter, attributes, change, value, result, entries }) =>
    JSON.stringify([conn, kind, dn, filter, attributes, change, value, result, entries]);
  const whole = read(exports.slapcat).requests.map(factsOf);
  for (let at = 1; at < exports.slapcat.length; at += 131)
    for (const part of [exports.slapcat.slice(0, at), exports.slapcat.slice(at)]) {
      const { requests, traffic } = read(part);
      expect(whole).toEqual(expect.arrayContaining(requests.map(factsOf)));
      const { used, skipped, incomplete } = traffic.lines;
      expect(used + skipped + incomplete).toBe(part.replace(/\n$/, '').split('\n').length);
    }
});

test('a log of writes says how to log searches', () => {
  const writes = exports.slapcat.split('\n\n').filter((record) => !record.includes('auditSearch'));
  expect(read(writes.join('\n\n')).traffic.notes).toContainEqual(expect.stringContaining('logops reads'));
});

test('a change that is too large to keep loses its values, and the next record is read', () => {
  const members = 'reqMod: member:+ cn=somebody,o=x\n'.repeat(100_000);
  const { requests } = read(exports.slapcat.replace('reqMod: title:+ one\n', `$&${members}`));
  expect(requests).toHaveLength(read(exports.slapcat).requests.length);
  expect(requests.filter(({ lacks }) => lacks === 'attributes')).toMatchObject([
    { kind: 'modify', dn: 'cn=c,o=x' },
  ]);
});

test('an accesslog is told from other files by its start', () => {
  const [container] = exports.slapcat.split('\n\n');
  for (const text of [container, exports.paged, exports.slapcat.slice(1000, 3000)])
    expect(isAccesslogStart(text)).toBe(true);
  expect(isAccesslogStart('dn: o=x\nobjectClass: organization\n')).toBe(false);
  expect(
    isAccesslogStart('conn=1000 op=1 SRCH base="cn=log" scope=2 deref=0 filter="(reqStart>=2026)"'),
  ).toBe(false);
});
