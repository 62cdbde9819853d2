import { expect, test } from 'vitest';
import { mdb, serverWith, withAttributes } from '@/testing/deploy/model';
import { changedValues, compareServers } from './compare';

const between = (left, right) => compareServers(serverWith(left), serverWith(right));
const SYNCREPL = 'syncrepl rid=1 provider=ldap://a searchbase=cn=main';

test('spellings, defaults and the entry that holds a global limit make no difference', () => {
  const converted = withAttributes(serverWith({ main: 'index cn eq\nindex uid eq' }), 'cn=config', {
    olcThreads: ['16'],
    olcSizeLimit: ['9'],
    olcLogLevel: ['Stats', 'Sync'],
  });
  expect(
    compareServers(
      converted,
      serverWith({ global: 'sizelimit 9\nloglevel 256 sync', main: 'index uid,cn eq' }),
    ),
  ).toEqual([]);
});

test('olcMirrorMode on 2.4 is the same as olcMultiProvider on 2.6', () => {
  const [old, current] = ['2.4', '2.6'].map((release) =>
    serverWith({ main: `${SYNCREPL}\nmirrormode on` }, release),
  );
  expect(compareServers(old, current)).toEqual([]);
  expect(compareServers(current, old)).toEqual([]);
});

test('a difference names its place and directive, and hides secrets', () => {
  expect(between({ main: 'rootpw one' }, { global: 'threads 4', main: 'rootpw two' })).toEqual([
    { place: 'global settings', setting: 'threads', left: [], right: ['4'] },
    { place: 'database cn=main', setting: 'rootpw', left: ['********'], right: ['********'] },
  ]);
});

test('entries on one side only, and another order, are differences', () => {
  expect(
    between(
      { main: 'overlay refint\noverlay deref\noverlay unique' },
      { main: 'overlay unique\noverlay refint', after: mdb('new') },
    ).map(({ place, left, right }) => [place, left.length, right.length]),
  ).toEqual([
    ['deref overlay of the database cn=main', 1, 0],
    ['order of the overlays', 2, 2],
    ['database cn=new', 0, 3],
  ]);
});

test('modules are compared by name, and definitions by meaning', () => {
  const left =
    "moduleload /usr/lib/refint.la\nobjectidentifier own 1.2.3\nattributetype ( own:1 NAME 'badge' SUP name )";
  const right = (superior) =>
    `moduleload refint\nmoduleload unique\nobjectidentifier own 1.2.3\nattributetype ( 1.2.3.1 NAME 'Badge' SUP ${superior} )`;
  expect(between({ global: left }, { global: right('2.5.4.41') })).toEqual([
    { place: 'modules', setting: 'moduleload', left: [], right: ['unique'] },
  ]);
  expect(between({ global: left }, { global: right('cn') }).map(({ place }) => place)).toEqual([
    'modules',
    'schema',
  ]);
});

test('the changed values are those that only one side has', () => {
  expect(changedValues({ place: '', left: ['a', 'b'], right: ['b', 'c'] })).toEqual({
    removed: ['a'],
    added: ['c'],
  });
});
