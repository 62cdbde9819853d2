import { expect, test } from 'vitest';
import { loadConfigFromFiles } from '../load';
import { sourceFromText } from '../source';
import { pieceKindOf } from './kind';

const TOP = 'dn: cn=config\nobjectClass: olcGlobal\n\n';
const MODIFY = 'dn: olcDatabase={1}mdb,cn=config\nchangetype: modify\nreplace: olcReadOnly\n';
const PERSON = 'dn: uid=ann,dc=example,dc=com\nuid: ann\n\n';

test.each([
  [MODIFY, 'config-changes'],
  [TOP + MODIFY, 'config-changes'],
  [PERSON + MODIFY, 'config-changes'],
  ['dn: cn=config\r\nreplace: olcLogLevel\r\nolcLogLevel: stats\r\n', 'config-changes'],
  ['dn: cn=module,cn=config\nchangetype: add\ncn: module\n', 'config-changes'],
  ['dn: cn=x,cn=schema,CN = con\n fig\ncn: x\n', 'config-entries'],
  [`dn:: ${btoa('cn=x,cn=schema,cn=config')}\ncn: x\n`, 'config-entries'],
  ['# CRC32 0\ndn: olcDatabase={1}mdb\nolcDatabase: {1}mdb\n', 'config-entries'],
  ['dn: cn=sudo\nobjectClass: olcSchemaConfig\n', 'config-entries'],
  [PERSON, 'data'],
  ['version: 1\ndn: cn=config,dc=example,dc=com\nchangetype: delete\n', 'data'],
  ['objectIdentifier x 1.2\n# database mdb\nattributetype ( x:1\n NAME "a"\n)\n', 'schema'],
  ['access to *\nby * read\nlimits users size=5\n', 'rules'],
  [TOP + PERSON, undefined],
  ['dn: cn=config\nchangetype: add\ncn: config\n', undefined],
  ['access to * by * read\n\n  database mdb\n', undefined],
  ['access to * by * read\nobjectidentifier x 1.2\n', undefined],
  ['include core.schema\n', undefined],
  ['# nothing\n', undefined],
])('%j is %s', (text, kind) => {
  expect(pieceKindOf(text)).toBe(kind);
});

test('an LDIF is whole if a file that it includes has the top entry', () => {
  const main = sourceFromText('main.ldif', 'include: top.ldif\n\ndn: cn=module,cn=config\ncn: module\n');
  expect(loadConfigFromFiles([main], main.path, '2.6').piece).toBe('config-entries');
  expect(
    loadConfigFromFiles([main, sourceFromText('top.ldif', TOP)], main.path, '2.6').piece,
  ).toBeUndefined();
});
