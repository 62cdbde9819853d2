import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runOrThrow } from '@/testing/process';
import { configPreamble, type RunningSlapd, SlapdFolder } from '@/testing/slapd';
import { Connection } from './connection';
import { assertion, NO_OP, proxiedAuthorization } from './controls';
import { textOf, valuesOf } from './raw-entry';
import type { SearchRequest } from './types';

const BASE = 'dc=example,dc=com';
const ADMIN = { kind: 'simple', dn: `cn=admin,${BASE}`, password: 'secret' } as const;
const folder = new SlapdFolder();
let slapd: RunningSlapd;
let admin: Connection;
let anonymous: Connection;

const person = (cn: string) => `dn: cn=${cn},${BASE}\nobjectClass: inetOrgPerson\ncn: ${cn}\nsn: ${cn}\n`;
const ldapsearch = async (...args: string[]) =>
  (
    await runOrThrow('ldapsearch', [
      '-xLLL',
      '-H',
      slapd.url,
      '-D',
      ADMIN.dn,
      '-w',
      'secret',
      '-b',
      BASE,
      ...args,
    ])
  ).stdout;

beforeAll(async () => {
  folder.writeConfig(`${configPreamble()}authz-policy to
sizelimit 5
database mdb
suffix ${BASE}
rootdn ${ADMIN.dn}
rootpw secret
directory ${folder.directory('data')}
`);
  const people = ['José', 'a*b', ...Array.from({ length: 10 }, (_, at) => `user${at}`)].map(person);
  await folder.load([`dn: ${BASE}\nobjectClass: domain\ndc: example\n`, ...people].join('\n'));
  slapd = await folder.start();
  admin = await Connection.open({ url: slapd.url }, ADMIN);
  anonymous = await Connection.open({ url: slapd.url }, { kind: 'anonymous' });
});

afterAll(async () => {
  await slapd.stop();
  folder.remove();
});

describe('search', () => {
  test.each([
    '(cn=Jos\\c3\\a9)',
    '(cn=a\\2ab)',
    '(cn=u*e*1)',
    '(&)',
    '(2.5.4.3=user2)',
    '(&(!(cn=user*))(|(sn~=jose)(dc=*)))',
    '(cn:caseExactMatch:=José)',
    '(dc:dn:=example)',
    '(createTimestamp>=20000101000000Z)',
  ])('finds what ldapsearch finds with %s', async (filter) => {
    const { entries } = await admin.search({ base: BASE, scope: 'sub', filter });
    expect(entries).toHaveLength((await ldapsearch(filter, '1.1')).match(/^dn:/gm)?.length ?? -1);
  });

  const all: SearchRequest = { base: BASE, scope: 'sub' };
  test.each([
    [undefined, 5, 'size'],
    [8, 5, 'size'],
    [3, 3, 'requested'],
  ])('with a limit of %s keeps %i entries and blames %s', async (sizeLimit, count, cutOff) => {
    const found = await anonymous.search({ ...all, sizeLimit });
    expect([found.entries.length, found.cutOff]).toEqual([count, cutOff]);
  });

  test('pages to the end, or to the limit', async () => {
    const pagesOf = async (connection: Connection) => {
      const pages = [];
      for await (const page of connection.pages(all, 4)) pages.push(page.cutOff ?? page.entries.length);
      return pages;
    };
    expect(await pagesOf(admin)).toEqual([4, 4, 4, 1]);
    expect(await pagesOf(anonymous)).toEqual([4, 'size']);
  });

  test('gives the matched DN of a missing base', async () => {
    await expect(admin.search({ ...all, base: `ou=none,${BASE}` })).rejects.toMatchObject({
      message: 'No such object (32)',
      result: { matchedDn: BASE },
    });
  });
});

describe('writes', () => {
  const dn = `cn=user0,${BASE}`;
  const replace = (attribute: string, value: string | Uint8Array) =>
    ({ kind: 'modify', dn, modifications: [{ operation: 'replace', attribute, values: [value] }] }) as const;

  test('keep every byte', async () => {
    const photo = Uint8Array.from({ length: 300_000 }, (_, at) => at * 7);
    await admin.write(replace('jpegPhoto', photo));
    await admin.write(replace('description', '\ufeffmarked \ufffd'));
    const entry = await admin.read(dn);
    expect(Buffer.from(valuesOf(entry, 'jpegphoto')[0] ?? '').equals(photo)).toBe(true);
    expect(textOf(entry, 'description')).toBe('\ufeffmarked \ufffd');
  });

  test('obey assertion and no-op', async () => {
    await expect(admin.write(replace('title', 'x'), [assertion('(sn=other)')])).rejects.toMatchObject({
      code: 122,
    });
    expect((await admin.write(replace('title', 'x'), [NO_OP])).code).toBe(16654);
    expect(await ldapsearch('(title=x)')).toBe('');
  });

  test('add, rename with the old RDN kept, and delete', async () => {
    const attributes = [{ attribute: 'objectClass', values: ['device'] }];
    await admin.write({ kind: 'add', dn: `cn=old,${BASE}`, attributes });
    await admin.write({
      kind: 'modrdn',
      dn: `cn=old,${BASE}`,
      newRdn: 'cn=é\\, \\\\',
      deleteOldRdn: false,
      newSuperior: dn,
    });
    const moved = `cn=é\\, \\\\,${dn}`;
    expect(await admin.compare(moved, 'cn', 'old')).toBe(true);
    await admin.write({ kind: 'delete', dn: moved });
    expect(await admin.read(moved)).toBeUndefined();
  });

  test('set a password that the server hashes', async () => {
    await admin.setPassword(dn, 'sésame');
    expect(textOf(await admin.read(dn), 'userPassword')).toMatch(/^\{SSHA\}/);
    const user = await Connection.open(admin.endpoint, { kind: 'simple', dn, password: 'sésame' });
    expect(await user.whoAmI()).toBe(dn);
    expect(await admin.whoAmI([proxiedAuthorization(dn)])).toBe(dn);
  });
});
