import { expect, test } from 'vitest';
import { MAIN_DN, serverWith, withAttributes } from '@/testing/deploy/model';
import { afterWrites } from './apply-writes';
import { fingerprintOf, runsFromFile } from './server-config';
import { findNode, toTree } from './tree';

const dnsOf = ({ entries }) => entries.map(({ dn }) => dn);
const modified = (server, ...changes) =>
  findNode(toTree(afterWrites(server, [{ kind: 'modify', dn: MAIN_DN, changes }])), MAIN_DN).toEntry()
    .attributes;

test('entries are sorted by kind and number, whatever order they come in', () => {
  const server = serverWith({ global: 'moduleload back_mdb', main: 'overlay refint\noverlay unique' });
  const root = toTree({ ...server, entries: server.entries.toReversed() });
  expect(root.all().map(({ kind, rdn }) => `${kind} ${rdn}`)).toEqual([
    'global cn=config',
    'modules cn=module{0}',
    'schema cn=schema',
    'database olcDatabase={-1}frontend',
    'database olcDatabase={0}config',
    'database olcDatabase={1}mdb',
    'overlay olcOverlay={0}refint',
    'overlay olcOverlay={1}unique',
  ]);
});

test('an entry without its parent is an error', () => {
  const entries = [{ dn: `olcOverlay={0}refint,${MAIN_DN}`, attributes: {} }];
  expect(() => toTree({ release: '2.6', entries })).toThrow('lies outside the entries that were read');
});

test('ordered values are sorted by their numbers, and numbered again from 0', () => {
  const server = withAttributes(serverWith(), MAIN_DN, { olcAccess: ['{10}c', '{2}b', '{0}a'] });
  const node = findNode(toTree(server), MAIN_DN);
  expect(node.texts('olcAccess')).toEqual(['a', 'b', 'c']);
  expect(node.toEntry().attributes.olcAccess).toEqual(['{0}a', '{1}b', '{2}c']);
});

test.each([
  ['2.4', 'olcMirrorMode'],
  ['2.6', 'olcMultiProvider'],
])('on %s, olcMultiProvider is read and written as %s', (release, shown) => {
  const node = findNode(toTree(serverWith({}, release)), MAIN_DN);
  node.set('olcMultiProvider', [{ value: 'TRUE' }]);
  expect(node.toEntry().attributes[shown]).toEqual(['TRUE']);
  expect(findNode(toTree(node.root.toServer()), MAIN_DN).texts('olcMultiProvider')).toEqual(['TRUE']);
});

test('adding, renaming and deleting an entry renumbers its siblings and their children', () => {
  const server = serverWith({ main: 'overlay refint\noverlay unique' });
  const added = afterWrites(server, [
    { kind: 'rename', dn: `olcOverlay={1}unique,${MAIN_DN}`, newRdn: 'olcOverlay={0}unique' },
    { kind: 'add', dn: 'olcDatabase={1}null,cn=config', attributes: { olcDatabase: ['{1}null'] } },
  ]);
  expect(dnsOf(added).slice(4)).toEqual([
    'olcDatabase={1}null,cn=config',
    'olcDatabase={2}mdb,cn=config',
    'olcOverlay={0}unique,olcDatabase={2}mdb,cn=config',
    'olcOverlay={1}refint,olcDatabase={2}mdb,cn=config',
  ]);
  expect(added.entries[5].attributes.olcDatabase).toEqual(['{2}mdb']);
  expect(dnsOf(afterWrites(added, [{ kind: 'delete', dn: 'olcDatabase={1}null,cn=config' }]))[4]).toBe(
    MAIN_DN,
  );
});

test.each([
  ['add', ['{1}x'], ['{0}a', '{1}x', '{2}b', '{3}c']],
  ['add', ['{9}x'], ['{0}a', '{1}b', '{2}c', '{3}x']],
  ['delete', ['{0}a', '{2}c'], ['{0}b']],
  ['delete', [], undefined],
  ['replace', ['{0}y'], ['{0}y']],
])('%s of the ordered values %j gives %j', (operation, values, expected) => {
  const server = withAttributes(serverWith(), MAIN_DN, { olcAccess: ['{0}a', '{1}b', '{2}c'] });
  expect(modified(server, { operation, attribute: 'olcAccess', values }).olcAccess).toEqual(expected);
});

test('a write to an entry that is not there is an error', () => {
  expect(() => afterWrites(serverWith(), [{ kind: 'delete', dn: 'cn=absent,cn=config' }])).toThrow(
    'there is no cn=absent,cn=config',
  );
});

test('a fingerprint depends on the values, and not on the order of attributes', () => {
  const fingerprint = (global) => fingerprintOf(serverWith({ global }));
  expect(fingerprint('threads 4\nidletimeout 9')).toBe(fingerprint('idletimeout 9\nthreads 4'));
  expect(fingerprint('threads 4')).not.toBe(fingerprint('threads 5'));
});

test('a server runs from a file if it names one and no folder', () => {
  const fromFile = withAttributes(serverWith(), 'cn=config', { olcConfigFile: ['slapd.conf'] });
  expect(runsFromFile(fromFile)).toBe(true);
  expect(runsFromFile(withAttributes(fromFile, 'cn=config', { olcConfigDir: ['slapd.d'] }))).toBe(false);
});
