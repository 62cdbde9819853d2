import { afterAll, describe, expect, test } from 'vitest';
import { runOrThrow } from '@/testing/process';
import { RELEASE, SCHEMA_DIR, SlapdFolder } from '@/testing/slapd';
import { PREAMBLE } from '@/testing/slaptest';
import { convertConfig } from '../convert/convert';
import { loadConfigFromText } from '../load';
import { RELEASES } from '../release';
import { upgradeConfig } from './upgrade';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const OLD = `${PREAMBLE}include ${SCHEMA_DIR}/ppolicy.schema
moduleload back_bdb.la
moduleload back_hdb.la
moduleload ppolicy
# Kept as it is.
schemacheck off
loglevel 256 # statistics
sasl-regexp uid=(.*),cn=auth uid=$1,o=a
replogfile /var/replog
defaultaccess read
backend bdb

database bdb
suffix o=a
rootdn cn=admin,o=a
directory ${folder.directory('a')}
cachesize 1000
dbconfig set_cachesize 0 2097152 0
checkpoint 512 30
replica uri=ldap://replica.example.com binddn="cn=r,o=a"
  bindmethod=simple credentials=hunter2
access to dn=".*,o=a" attr=userPassword by * auth

database hdb
suffix o=b
rootdn cn=admin,o=b
directory ${folder.directory('b')}
syncrepl rid=1 provider=ldap://p searchbase=o=b updatedn="cn=u,o=b"
mirrormode on
overlay ppolicy
`;

/** Whether the release under test is past Berkeley DB, ppolicy.schema and the name mirrormode. */
const isNew = RELEASE !== '2.4';

const upgrade = (text, loadedAs = '2.6') => upgradeConfig(loadConfigFromText(text, loadedAs), RELEASE);

test('an old file passes slaptest afterwards, with its comments and every old line', async () => {
  const { files, manualSteps } = upgrade(OLD);
  const { text } = files[0];
  folder.writeConfig(text);
  expect((await folder.tool('slaptest', ['-u'])).stderr).toContain('succeeded');
  for (const line of [
    '# Kept as it is.',
    '#  bindmethod=simple',
    '# statistics',
    'authz-regexp uid',
    'dn.regex=".*,o=a" attrs=userPassword',
    'overlay syncprov',
    ...(isNew
      ? ['#cachesize 1000', 'multiprovider on', 'maxsize 1073741824']
      : ['\ncachesize 1000', 'mirrormode on']),
    'checkpoint 512 30',
  ]) {
    expect(text).toContain(line);
  }
  const steps = manualSteps.map(({ message }) => message).join('\n');
  expect(steps).toMatch(/Schema checking.*defaultaccess.*On ldap:\/\/replica.example.com.*searchbase="o=a"/s);
  expect(steps.includes('old slapcat')).toBe(isNew);
  expect(steps).not.toContain('hunter2');
});

test('the result does not depend on the release that the file was loaded for, and is final', () => {
  const { text } = upgrade(OLD).files[0];
  for (const release of RELEASES.slice(1)) expect(upgrade(OLD, release).files[0].text).toBe(text);
  expect(upgrade(text).changes).toEqual([]);
});

test('a cn=config LDIF loads with slapadd afterwards', async () => {
  const ldif = convertConfig(
    loadConfigFromText(
      OLD.replace(/^(schemacheck|defaultaccess|loglevel|access).*\n| updatedn=.*/gm, ''),
      '2.4',
    ),
    'cn-config',
  ).text;
  expect(ldif).toMatch(/olcHdbConfig.*olcMirrorMode/s);
  const { text } = upgrade(ldif).files[0];
  await runOrThrow('slapadd', [
    '-n0',
    '-F',
    folder.directory('slapd.d'),
    '-l',
    folder.write('new.ldif', text),
  ]);
  expect(text).toContain(`dn: olcOverlay={0}ppolicy,olcDatabase={2}${isNew ? 'mdb' : 'hdb'},cn=config`);
});

describe("2.4's ppolicy schema, written out", () => {
  const OWN = "attributetype ( 1.3.6.1.4.1.32473.1 NAME 'pwdOwn' SUP name )\n";
  const old = loadConfigFromText(
    `${PREAMBLE}moduleload ppolicy\ninclude ppolicy.schema\n${OWN}database ldif\nsuffix o=a\ndirectory ${folder.directory('c')}\noverlay ppolicy\n`,
    '2.4',
  );
  const conf = convertConfig(old, 'slapd.conf').text;
  const upgraded = (text) => upgrade(text, '2.4').files[0].text;
  const inForce = (text) => text.replaceAll('\n ', '').replace(/^#.*/gm, '');

  test.each([
    ['after its module', conf],
    [
      'before its module',
      conf.replace('moduleload ppolicy\n', '').replace('\ndatabase', '\nmoduleload ppolicy$&'),
    ],
  ])('in slapd.conf %s goes where the module brings it, and nothing else does', async (_, text) => {
    folder.writeConfig(upgraded(text));
    expect((await folder.tool('slaptest', ['-u'])).stderr).toContain('succeeded');
    expect(inForce(upgraded(text)).includes("'pwdMaxRecordedFailure'")).toBe(!isNew);
    expect(inForce(upgraded(text))).toContain("'pwdOwn'");
  });

  test.each([
    ['an entry of its own', convertConfig(old, 'cn-config').text],
    ['an entry with other definitions', convertConfig(loadConfigFromText(conf, '2.4'), 'cn-config').text],
  ])('in %s of cn=config goes too', async (name, ldif) => {
    const text = upgraded(ldif);
    await runOrThrow('slapadd', ['-n0', '-F', folder.directory(name)], { input: text });
    expect(inForce(text).includes("'pwdMaxRecordedFailure'")).toBe(!isNew);
    expect(inForce(text)).toContain("'pwdOwn'");
  });

  test('stays where no module would bring it', () => {
    expect(upgrade(conf.replace(/^(moduleload|overlay) ppolicy\n/gm, ''), '2.4').changes).toEqual([]);
  });
});

test.each([
  [
    'a setting of databases after a backend line',
    `moduleload back_bdb\nbackend bdb\ncheckpoint 512 30\ndatabase bdb\nsuffix o=a\ndirectory ${folder.directory('d')}`,
  ],
  ['modules that are gone and were not used', 'moduleload back_hdb\nmoduleload back_shell.la'],
  ['a module with a version in its name', 'moduleload syncprov-2.3.so.0'],
])('slaptest takes the result for %s', async (_, lines) => {
  folder.writeConfig(upgrade(`${PREAMBLE}${lines}\n`, '2.4').files[0].text);
  expect((await folder.tool('slaptest', ['-u'])).stderr).toContain('succeeded');
});

test('the precision of lastbind goes where the release takes it', async () => {
  const old = `${PREAMBLE}moduleload lastbind\ndatabase ldif\nsuffix o=a\ndirectory ${folder.directory('e')}\noverlay lastbind\nlastbind-precision 60\n`;
  const { text } = upgrade(convertConfig(loadConfigFromText(old, '2.4'), 'cn-config').text, '2.4').files[0];
  await runOrThrow('slapadd', ['-n0', '-F', folder.directory('lastbind')], { input: text });
  expect(text.match(/^olcLastBindPrecision: 60$/gm)).toHaveLength(1);
});

test('a module that was renamed is loaded by its new name', async () => {
  folder.writeConfig(upgrade(`${PREAMBLE}moduleload pw-argon2.la\npassword-hash {ARGON2}\n`).files[0].text);
  expect((await folder.tool('slaptest', ['-u'])).stderr).toContain('succeeded');
});
