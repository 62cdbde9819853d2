import { expect, test } from 'vitest';
import { mdb, planBetween, serverWith, textWith } from '@/testing/deploy/model';
import { planEdit } from '../../plan';

const SESSION = { dn: 'cn=config', bind: 'external', transport: 'ldapi', url: 'ldapi:///' };
const SYNCREPL = 'syncrepl rid=1 provider=ldap://a searchbase=cn=main';
const BRANCH = 'database mdb\nsuffix cn=branch,cn=main\ndirectory /data/branch\nsubordinate';
const BADGE = "attributetype ( 1.2.3.1 NAME 'badge' SUP name )";
const TAG = "attributetype ( 1.2.3.2 NAME 'tag' SUP name )";
const holder = (fields) => ({
  global: `${BADGE}\nobjectclass ( 1.2.3.3 NAME 'holder' AUXILIARY ${fields} )`,
});
const syntax = (description) => ({
  global: `ldapsyntax ( 1.2.3.9 DESC '${description}' X-SUBST '1.3.6.1.4.1.1466.115.121.1.15' )`,
});

test.each([
  ['kills-server', 'cannot be mapped into memory', {}, { main: 'maxsize 1000000000000000000' }],
  [
    'kills-server',
    'would share its folder',
    {},
    { after: 'database mdb\nsuffix cn=other\ndirectory /data/main/' },
  ],
  [
    'kills-server',
    'since it has subordinates',
    { before: BRANCH },
    { before: BRANCH, main: 'maxsize 20000000' },
  ],
  [
    'kills-server',
    'since it has the lastbind overlay',
    { main: 'overlay lastbind' },
    { main: 'maxreaders 9\noverlay lastbind' },
  ],
  ['kills-server', 'needs an autogroup-attrset line', {}, { main: 'overlay autogroup' }],
  ['kills-server', 'With ppolicy_disable_write', {}, { main: 'overlay ppolicy\nppolicy_disable_write' }],
  [
    'kills-server',
    'Put dynlist before rwm',
    {},
    { main: 'overlay rwm\noverlay dynlist\ndynlist-attrset alias labeledURI' },
  ],
  ['kills-server', 'changes or removes an existing ldapsyntax', syntax('a'), syntax('b')],
  ['not-live', 'index_hash64', { main: 'index cn eq' }, { global: 'index_hash64 on', main: 'index cn eq' }],
  ['not-live', 'takes no TLS setting while it has no certificate', {}, { global: 'TLSProtocolMin 3.3' }],
  ['not-live', 'needs directory', {}, { after: 'database mdb\nsuffix cn=other' }],
])('a plan is refused as %s: %s', (kind, cause, from, to) => {
  expect(planBetween(from, to).refusals).toEqual([{ kind, message: expect.stringContaining(cause) }]);
});

test.each([
  ['every write will fail', { main: 'maxsize 30000000' }, { main: 'maxsize 20000000' }],
  ['will serve what its new folder holds', {}, textWith().replace('/data/main', '/data/new')],
  ['are not renamed', {}, textWith().replace('suffix cn=main', 'suffix cn=new')],
  ['no longer find the entries of the database cn=old', { after: mdb('old') }, {}],
  ['becomes a replica', {}, { main: SYNCREPL }],
  ['serving a copy that grows stale', { main: SYNCREPL }, {}],
  ['unless it can write its pidfile in /run/', {}, { global: 'pidfile /run/slapd.pid' }],
  ['Entries that hold badge can no longer be changed', { global: `${BADGE}\n${TAG}` }, { global: TAG }],
  [
    'Stored values of badge keep their old syntax',
    { global: BADGE },
    { global: BADGE.replace('SUP name', 'SUP distinguishedName') },
  ],
  ['Entries of the class holder can no longer be changed', holder(''), { global: BADGE }],
  ['holder that hold badge', holder('MAY badge'), holder('')],
  ['holder that lack badge', holder('MAY badge'), holder('MUST badge')],
])('a step is marked as harmful: %s', (cause, from, to) => {
  const { refusals, warnings, steps } = planBetween(from, to);
  expect(refusals).toEqual([]);
  expect(warnings).toContainEqual(expect.stringContaining(cause));
  expect(steps.filter(({ flags }) => flags.includes('harmful'))).toHaveLength(1);
});

test.each([
  ['No moduleload line names deref', {}, { main: 'overlay deref' }],
  ['Once the monitor database is removed', { after: 'database monitor' }, {}],
  [
    'provides its cn=config to others',
    { config: 'overlay syncprov' },
    { global: 'threads 4', config: 'overlay syncprov' },
  ],
])('a plan warns: %s', (cause, from, to) => {
  expect(planBetween(from, to)).toMatchObject({ refusals: [], warnings: [expect.stringContaining(cause)] });
});

test.each(['2.4', '2.6'])('on %s, a multi-provider does not become a read-only replica', (release) => {
  expect(planBetween({}, { main: `${SYNCREPL}\nmirrormode on` }, { release })).toMatchObject({
    refusals: [],
    warnings: [],
  });
});

test('maxsize is refused below what the database is known to hold', () => {
  const planWith = (bytes) =>
    planBetween(
      { main: 'maxsize 30000000' },
      { main: 'maxsize 20000000' },
      { session: { ...SESSION, usedBytes: { 'cn=main': bytes } } },
    );
  expect(planWith(25_000_000).refusals).toEqual([
    { kind: 'invalid', message: expect.stringContaining('holds 25000000 bytes') },
  ]);
  expect(planWith(1000)).toMatchObject({ refusals: [], warnings: [] });
});

test('a module is not loaded twice', () => {
  const edit = { dn: 'cn=module{0},cn=config', attribute: 'olcModuleLoad', value: '/other/deref.la' };
  expect(planEdit(serverWith({ global: 'moduleload deref' }), edit).refusals).toEqual([
    { kind: 'kills-server', message: expect.stringContaining('deref is loaded already') },
  ]);
});

test('before 2.6, a step after a reindex needs the monitor', () => {
  const warns = (release, monitor = '') =>
    planBetween(
      { before: monitor, after: mdb('other') },
      { before: monitor, main: 'index cn eq', after: mdb('other', 'index cn eq') },
      { release },
    ).warnings.some((warning) => warning.startsWith('Without cn=Monitor'));
  expect([warns('2.5'), warns('2.5', 'database monitor'), warns('2.6')]).toEqual([true, false, false]);
});
