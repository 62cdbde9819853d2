import { expect, test } from 'vitest';
import { serverWith } from '@/testing/deploy/model';
import { pairNodes } from './pairing';
import { loadServer } from './server-config';

/** For each wanted entry of a kind, the RDN of its counterpart. */
function counterparts(kind, ...texts) {
  const [present, wanted] = texts.map((text) =>
    loadServer(serverWith(text))
      .root.all()
      .filter((node) => node.kind === kind && !node.is('frontend')),
  );
  const pairs = pairNodes(present, wanted);
  return wanted.map((node) => pairs.get(node)?.rdn);
}

const database = (suffix, folder) => `database mdb\nsuffix ${suffix}\ndirectory ${folder}\n`;

test.each([
  ['its suffix in any spelling', database('CN=B', '/new'), 'olcDatabase={2}mdb'],
  ['its folder', database('cn=new', '/b'), 'olcDatabase={2}mdb'],
  ['its folder rather than its suffix', database('cn=b', '/a'), 'olcDatabase={1}mdb'],
  ['nothing if both differ', database('cn=new', '/new'), undefined],
  ['nothing if its type differs', 'database null\nsuffix cn=a', undefined],
])('a database is paired by %s', (_how, wanted, rdn) => {
  expect(counterparts('database', database('cn=a', '/a') + database('cn=b', '/b'), wanted)).toEqual([rdn]);
});

test('of two overlays with one name, the one with the same settings is paired first', () => {
  const refint = (dn) => `overlay refint\nrefint_nothing ${dn}\n`;
  expect(
    counterparts(
      'overlay',
      { main: refint('cn=a') + refint('cn=b') },
      { main: refint('cn=c') + refint('cn=a') },
    ),
  ).toEqual(['olcOverlay={1}refint', 'olcOverlay={0}refint']);
});

test('the targets of meta are paired by position, since they cannot be moved', () => {
  const meta = (...hosts) =>
    `database meta\nsuffix cn=far\n${hosts.map((host) => `uri ldap://${host}/cn=far\n`).join('')}`;
  expect(counterparts('other', meta('a', 'b'), meta('b', 'a'))).toEqual([
    'olcMetaSub={0}uri',
    'olcMetaSub={1}uri',
  ]);
});
