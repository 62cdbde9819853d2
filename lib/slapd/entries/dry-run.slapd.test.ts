import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { parseChange } from '@/lib/ldap/ldif/change';
import { RELEASE, configPreamble, withSlapdFolder } from '@/testing/slapd';
import { Connection } from '../connection/connection';
import { tryWrite } from './dry-run';
import { readVersion, writeChange } from './write';

const HELD =
  'dn: o=x\nobjectClass: organization\no: x\n\ndn: uid=ann,o=x\nobjectClass: account\nobjectClass: simpleSecurityObject\nuid: ann\nuserPassword: pw\n';
const PERSON = 'dn: cn=p,o=x\nobjectClass: person\ncn: p\nsn: Park\ntelephoneNumber: 1\n';
const modify = (lines) => `dn: uid=ann,o=x\nchangetype: modify\n${lines}\n`;
const rename = (rdn) => `dn: uid=ann,o=x\nchangetype: modrdn\nnewrdn: ${rdn}\ndeleteoldrdn: 0\n`;

function onServer(dn, use) {
  return withSlapdFolder(async (folder) => {
    const text = `${configPreamble(undefined, ['back_mdb', 'unique'])}database mdb\nsuffix o=x\nrootdn cn=root,o=x\nrootpw pw\ndirectory ${folder.directory('data')}\noverlay unique\nunique_uri ldap:///?uid?sub\n`;
    folder.writeConfig(text);
    await folder.load(HELD);
    const slapd = await folder.start();
    const connection = await Connection.open({ url: slapd.url }, { kind: 'simple', dn, password: 'pw' });
    const { schema } = loadConfigFromText(text, RELEASE);
    const attempt = (ldif) =>
      tryWrite(connection, schema, parseChange(ldif).value).then(
        () => 0,
        ({ code }) => code,
      );
    try {
      await use(attempt, connection);
    } finally {
      connection.close();
      await slapd.stop();
    }
  });
}

test('a dry run that brings attributes which mdb has never stored leaves the import readable', () =>
  onServer('cn=root,o=x', async (attempt, connection) => {
    const records = [PERSON, modify('add: description\ndescription: d'), rename('host=h')];
    for (const ldif of records) expect(await attempt(ldif)).toBe(0);
    for (const ldif of records) await writeChange(connection, parseChange(ldif).value);
    const { entries } = await connection.search({ base: 'o=x', scope: 'one' });
    const names = entries.flatMap(({ attributes }) => attributes.map(({ name }) => name));
    expect(names.sort().join(' ')).toBe(
      'cn description host objectClass objectClass sn telephoneNumber uid userPassword',
    );
  }));

test('it gets the result of the real write', () =>
  onServer('cn=root,o=x', async (attempt) => {
    expect(await attempt(PERSON.replace('sn: Park\n', ''))).toBe(65);
    expect(await attempt(PERSON.replace('cn=p,', 'cn=p,ou=lost,'))).toBe(32);
    expect(await attempt(HELD.split('\n\n')[1])).toBe(68);
    expect(await attempt(modify('add: sn\nsn: s'))).toBe(65);
    expect(await attempt(modify('delete: description'))).toBe(16);
    expect(await attempt(modify('add: uid\nuid: ann'))).toBe(20);
    expect(await attempt(rename('sn=s'))).toBe(65);
    expect(await attempt('dn: o=x\nchangetype: delete\n')).toBe(RELEASE === '2.4' ? 32 : 66);
  }));

test('the access rules have their say', () =>
  onServer('uid=ann,o=x', async (attempt) => {
    for (const ldif of [
      PERSON,
      modify('add: description\ndescription: d'),
      modify('add: uid\nuid: b'),
      rename('host=h'),
    ])
      expect(await attempt(ldif), ldif).toBe(50);
  }));

test('the unique overlay is neither passed by nor misled by the controls of a write', () =>
  onServer('cn=root,o=x', async (attempt, connection) => {
    const twin = 'dn: host=h,o=x\nobjectClass: account\nuid: ann\n';
    expect(await attempt(twin)).toBe(19);
    await expect(writeChange(connection, parseChange(twin).value)).rejects.toMatchObject({ code: 19 });
    const version = await readVersion(connection, 'uid=ann,o=x');
    const write = (uid) =>
      writeChange(connection, parseChange(modify(`add: uid\nuid: ${uid}`)).value, { version });
    await write('b');
    await expect(write('c')).rejects.toMatchObject({ code: 122 });
  }));
