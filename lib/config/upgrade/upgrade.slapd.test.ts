import { afterAll, expect, test } from 'vitest';
import { runOrThrow } from '@/testing/process';
import { SlapdFolder } from '@/testing/slapd';
import { PREAMBLE } from '@/testing/slaptest';
import { convertConfig } from '../convert/convert';
import { loadConfigFromText } from '../load';
import { RELEASES } from '../release';
import { upgradeConfig } from './upgrade';

const folder = new SlapdFolder();
afterAll(() => folder.remove());

const OLD = `${PREAMBLE}include /etc/ldap/schema/ppolicy.schema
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

const upgrade = (text, loadedAs = '2.6') => upgradeConfig(loadConfigFromText(text, loadedAs), '2.5');

test('an old file passes slaptest afterwards, with its comments and every old line', async () => {
  const { files, manualSteps } = upgrade(OLD);
  const { text } = files[0];
  folder.writeConfig(text);
  expect((await folder.tool('slaptest', ['-u'])).stderr).toContain('succeeded');
  for (const line of [
    '# Kept as it is.',
    '#cachesize 1000',
    '#  bindmethod=simple',
    '# statistics',
    'authz-regexp uid',
    'dn.regex=".*,o=a" attrs=userPassword',
    'multiprovider on',
    'overlay syncprov',
    'maxsize 1073741824',
    'checkpoint 512 30',
  ]) {
    expect(text).toContain(line);
  }
  const steps = manualSteps.map(({ message }) => message).join('\n');
  expect(steps).toMatch(
    /Schema checking.*defaultaccess.*slapcat.*On ldap:\/\/replica.example.com.*searchbase="o=a"/s,
  );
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
  expect(text).toContain('dn: olcOverlay={0}ppolicy,olcDatabase={2}mdb,cn=config');
});
