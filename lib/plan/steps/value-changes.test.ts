import { expect, test } from 'vitest';
import { planBetween, stepLines } from '@/testing/deploy/model';

const rule = (name) => `access to dn=cn=${name} by * read\n`;
const shown = (at, name) => `{${at}}to dn="cn=${name}" by * read`;
const inMain = (from, to, release) => stepLines(planBetween({ main: from }, { main: to }, { release }));
const inGlobal = (from, to, release) => stepLines(planBetween({ global: from }, { global: to }, { release }));
const syncrepl = (rid) => `syncrepl rid=${rid} provider=ldap://a searchbase=cn=main`;

test('a single value is deleted by its text, so that somebody else’s change makes the write fail', () => {
  expect(inGlobal('threads 4', 'threads 8')).toEqual([['delete olcThreads: 4', 'add olcThreads: 8']]);
});

test('a secret is replaced without naming the old one', () => {
  expect(inMain('rootpw old', 'rootpw new')).toEqual([['replace olcRootPW: new']]);
});

test('an access rule is inserted and deleted at its number', () => {
  expect(inMain(rule('a') + rule('b') + rule('c'), rule('x') + rule('a') + rule('c'))).toEqual([
    [`delete olcAccess: ${shown(1, 'b')}`, `add olcAccess: ${shown(0, 'x')}`],
  ]);
});

test('the default rule of cn=config is replaced, since slapd cannot delete it', () => {
  const plan = planBetween({ config: 'access to * by * none' }, { config: rule('a') });
  expect(stepLines(plan)).toEqual([[`replace olcAccess: ${shown(0, 'a')}`]]);
});

test('where slapd puts a new value last, all after it are written again', () => {
  const [from, to] = ['authz-regexp b cn=b', 'authz-regexp a cn=a\nauthz-regexp b cn=b'];
  expect(inGlobal(from, to)).toEqual([['add olcAuthzRegexp: {0}a "cn=a"']]);
  expect(
    inGlobal(from, to, '2.4')
      .flat()
      .map((line) => line.replace(/ "cn=."/g, '')),
  ).toEqual([expect.stringMatching(/^(delete|replace) olcAuthzRegexp/), 'add olcAuthzRegexp: {0}a | {1}b']);
});

test.each([
  ['2.4', 'olcMirrorMode'],
  ['2.6', 'olcMultiProvider'],
])('on %s, a change of syncrepl writes %s again', (release, attribute) => {
  const [lines] = inMain(`${syncrepl(1)}\nmirrormode on`, `${syncrepl(2)}\nmirrormode on`, release);
  expect(lines.at(-1)).toMatch(new RegExp(`^(add|replace) ${attribute}: TRUE$`));
});

test('a change that reopens a database writes its folder too', () => {
  expect(
    inMain('maxsize 20000000', 'maxsize 30000000')[0].filter((line) => !line.startsWith('delete')),
  ).toEqual([
    expect.stringMatching(/ olcDbDirectory: \/data\/main$/),
    expect.stringMatching(/ olcDbMaxSize: 30000000$/),
  ]);
});

test('a new limits rule is added while the database has no limits of its own', () => {
  expect(inMain('sizelimit 9', 'limits users time=5\nsizelimit 9')).toEqual([
    ['delete olcSizeLimit: 9', 'add olcLimits: {0}users time=5', 'add olcSizeLimit: 9'],
  ]);
});

test('a delete that slapd refuses by itself is followed by a touch of another switch', () => {
  const proxy = (lines) => ({ after: `database ldap\nsuffix cn=far\nuri ldap://a\n${lines}` });
  expect(
    stepLines(planBetween(proxy('cancel ignore'), proxy('')))
      .at(-1)
      .slice(-2),
  ).toEqual(['add olcDbNoRefs: FALSE', 'delete olcDbNoRefs:']);
});

test('a removed security factor is set to zero before it is deleted', () => {
  expect(inMain('security ssf=1', '')).toEqual([['replace olcSecurity: ssf=0'], ['delete olcSecurity:']]);
});

test('2.4 is given the default before a delete, and later releases are not', () => {
  expect(inGlobal('idletimeout 9', '', '2.4')).toEqual([
    ['replace olcIdleTimeout: 0'],
    ['delete olcIdleTimeout:'],
  ]);
  expect(inGlobal('idletimeout 9', '')).toEqual([['delete olcIdleTimeout: 9']]);
});

test('a dropped number of sasl-secprops is reset first', () => {
  expect(
    inGlobal('sasl-secprops noplain,minssf=60', 'sasl-secprops noplain').map((lines) => lines.at(-1)),
  ).toEqual([expect.stringMatching(/: noplain,minssf=0$/), expect.stringMatching(/: noplain$/)]);
});
