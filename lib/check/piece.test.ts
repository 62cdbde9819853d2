import { describe, expect, test } from 'vitest';
import { loadConfigFromFiles, loadConfigFromText } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { builtinSchemaFacts } from '@/lib/ldap/schema/builtin';
import { whySlapdRefuses } from '@/lib/simulator/refusal';
import { checkConfig } from './check';
import { checkPieceWith } from './piece';

const TEXT = 'SYNTAX 1.3.6.1.4.1.1466.115.121.1.15';
const OID = '1.3.6.1.4.1.32473';
const DATABASE = 'olcDatabase={1}mdb,cn=config';

const check = (text, release = '2.6') => checkConfig(loadConfigFromText(text, release));
const problems = (text, release) =>
  check(text, release)
    .filter(({ code }) => code !== 'piece')
    .map(({ severity, code }) => `${severity} ${code}`);
const modify = (dn, operation, attribute, ...values) =>
  `dn: ${dn}\nchangetype: modify\n${operation}: ${attribute}\n${values.map((value) => `${attribute}: ${value}\n`).join('')}\n`;
const overlay = (name, objectClass, lines) =>
  `dn: olcOverlay=${name},${DATABASE}\nobjectClass: ${objectClass}\nolcOverlay: ${name}\n${lines}\n`;
const copyOf = (name) => {
  const { attributetype, objectclass } = builtinSchemaFacts(name);
  return [
    ...attributetype.map((each) => `attributetype ${each}`),
    ...objectclass.map((each) => `objectclass ${each}`),
  ].join('\n');
};

test('the assumed schemas are named once', () => {
  const text =
    modify(DATABASE, 'add', 'olcDbIndex', 'mail eq') + modify(DATABASE, 'add', 'olcDbIndex', 'memberURL eq');
  expect(check(text)).toMatchObject([
    {
      severity: 'info',
      code: 'piece',
      message: expect.stringContaining('core, cosine, nis, inetorgperson and dyngroup.'),
    },
  ]);
});

test.each([
  overlay('refint', 'olcRefintConfig', 'olcRefintAttribute: member memberOf'),
  overlay('unique', 'olcUniqueConfig', 'olcUniqueURI: ldap:///ou=people,dc=example?mail?sub'),
  overlay('accesslog', 'olcAccessLogConfig', 'olcAccessLogDB: cn=log'),
  overlay('syncprov', 'olcSyncProvConfig', ''),
  '# CRC32 0\ndn: olcOverlay={0}syncprov\nobjectClass: olcSyncProvConfig\nolcOverlay: {0}syncprov\n',
  modify(DATABASE, 'replace', 'olcRootPW', '{ARGON2}$argon2id$v=19$m=1,t=1,p=1$YQ$Yg'),
  modify(DATABASE, 'add', 'olcMultiProvider', 'TRUE'),
  modify(DATABASE, 'add', 'olcAccess', '{2}to * by * read'),
  modify(DATABASE, 'add', 'olcAccess', '{0}to filter=(memberOf=cn=a) by users read by * break'),
  modify(DATABASE, 'delete', 'olcAccess', '{2}'),
  modify(DATABASE, 'replace', 'olcSuffix', 'o=a') + modify(DATABASE, 'replace', 'olcSuffix', 'o=a'),
  modify('olcDatabase={-1}frontend,cn=config', 'replace', 'olcPasswordHash', '{SSHA512}'),
  modify('cn=config', 'replace', 'olcIndexSubstrIfMinLen', '5'),
  modify('cn={0}core,cn=schema,cn=config', 'add', 'olcAttributeTypes', `( 2.5.4.4 NAME 'sn' ${TEXT} )`),
  `objectclass ( ${OID}.1 NAME 'own' AUXILIARY MUST uid MAY ( mail $ gecos $ pwdMinAge ) )`,
  'limits users size=5\naccess to attrs=mail,memberOf by self write by * break\n',
  copyOf('core'),
  copyOf('cosine'),
  copyOf('nis').replaceAll('STRUCTURAL', 'AUXILIARY'),
])('nothing is held against a piece for what it leaves out: %#', (text) => {
  expect(problems(text)).toEqual([]);
});

test.each([
  [modify(DATABASE, 'add', 'olcDbIndex', 'member sub'), 'error unusable-index'],
  [modify(DATABASE, 'add', 'olcAccess', 'to * by * reed'), 'error invalid-value'],
  [modify(DATABASE, 'replace', 'olcDbMaxSize', '1G'), 'error invalid-value'],
  [modify(DATABASE, 'replace', 'olcLogLevel', 'stats'), 'error unknown-directive'],
  [modify(DATABASE, 'delete', 'olcAcess'), 'error unknown-directive'],
  [modify(DATABASE, 'replace', 'olcReadOnly', 'TRUE', 'FALSE'), 'error duplicate-definition'],
  [modify('olcDatabase={1}mdb', 'replace', 'olcReadOnly', 'TRUE'), 'error invalid-dn'],
  [modify('olcDatabase=mdb,cn=config', 'replace', 'olcReadOnly', 'TRUE'), 'error invalid-dn'],
  [modify('cn=module,cn=config', 'add', 'olcModuleLoad', 'refint'), 'error invalid-dn'],
  [`dn: olcOverlay=refint,${DATABASE}\nchangetype: add\nolcOverlay: refint\n`, 'error refused-entry'],
  [modify('olcDatabase={2}hdb,cn=config', 'replace', 'olcReadOnly', 'TRUE'), 'error unknown-backend'],
  [`dn: cn=config\nchangetype: modify\nreplace: olcThreads\nolcThreads: 8\n- \n`, 'error malformed-record'],
  ['  dn: cn=config\n  changetype: modify\n  delete: olcThreads\n', 'error misread-record'],
  [modify(DATABASE, 'add', 'olcDbIndex', 'sambaSID eq'), 'warning unknown-attribute'],
  [
    modify(DATABASE, 'replace', 'olcAccess', 'to * by users search'),
    'warning exposed-passwords,warning nobody-can-bind',
  ],
  [overlay('noopsrch', 'olcOverlayConfig', ''), 'warning unknown-overlay'],
  [`attributetype ( ${OID}.1 NAME 'mail' ${TEXT} )`, 'warning duplicate-definition'],
  [`attributetype ( ${OID}.1 NAME 'uidNumber' ${TEXT} )`, 'error duplicate-definition'],
  [
    `attributetype ( ${OID}.1 NAME 'a' ${TEXT} )\nattributetype ( ${OID}.1 NAME 'b' ${TEXT} )`,
    'error duplicate-definition',
  ],
  [`attributetype ( ${OID}.1 NAME 'a' ${TEXT}5 )`, 'error invalid-schema'],
  [
    `objectclass ( ${OID}.1 NAME 'b' MAY a )\nattributetype ( ${OID}.2 NAME 'a' ${TEXT} )`,
    'error unknown-attribute',
  ],
])('%j gives %s', (text, expected) => {
  expect(problems(text).sort().join()).toBe(expected);
});

test('a change file is never simulated as a configuration', () => {
  const config = loadConfigFromText(modify(DATABASE, 'add', 'olcAccess', 'to * by * read'), '2.6');
  expect(whySlapdRefuses(config)).toContain('This is a change file');
});

describe('with a configuration', () => {
  const schema = sourceFromText('own.schema', `objectclass ( ${OID}.1 NAME 'own' AUXILIARY MAY gecos )\n`);
  const found = (piece, main, ...others) =>
    checkPieceWith(piece, loadConfigFromFiles([sourceFromText('main', main), ...others], 'main', '2.6'));
  const core = 'include core.schema\n';
  const nis = `${core}include cosine.schema\ninclude nis.schema\n`;

  test('only its schemas count', () => {
    expect(found(schema, nis)).toEqual([]);
    expect(found(schema, core)).toMatchObject([
      { severity: 'error', message: expect.stringContaining('nis.schema') },
    ]);
    expect(found(sourceFromText('acl', 'access to attrs=gecos by * none\n'), core)).toMatchObject([
      { severity: 'error' },
    ]);
  });

  test('a file that it includes does not clash with itself', () => {
    const include = 'include own.schema\n';
    expect(found({ ...schema, path: 'copy' }, nis + include, schema)).toEqual([]);
    expect(found({ ...schema, path: 'copy' }, core + include, schema)).toMatchObject([
      { span: { file: 'copy' } },
    ]);
  });
});
