import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runOrThrow } from '@/testing/process';
import { ADMIN, oneDatabase, SUFFIX, SUFFIX_ENTRY } from '@/testing/replication';
import { type RunningSlapd, SlapdFolder } from '@/testing/slapd';
import { Connection } from './connection';
import { assertion, NO_OP, proxiedAuthorization } from './controls';
import { textOf, valuesOf } from './raw-entry';
import type { SearchRequest } from './types';

const folder = new SlapdFolder();
let slapd: RunningSlapd;
let admin: Connection;
let anonymous: Connection;

const person = (cn: string) => `dn: cn=${cn},${SUFFIX}\nobjectClass: inetOrgPerson\ncn: ${cn}\nsn: ${cn}\n`;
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
      SUFFIX,
      ...args,
    ])
  ).stdout;

beforeAll(async () => {
  const limits = `limits dn.exact=cn=user1,${SUFFIX} size=unlimited size.prtotal=disabled`;
  folder.writeConfig(oneDatabase(folder.directory('data'), 'sizelimit 5', limits));
  const people = ['José', 'a*b', ...Array.from({ length: 10 }, (_, at) => `user${at}`)].map(person);
  await folder.load([SUFFIX_ENTRY, ...people].join('\n'));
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
    const { entries } = await admin.search({ base: SUFFIX, scope: 'sub', filter });
    expect(entries).toHaveLength((await ldapsearch(filter, '1.1')).match(/^dn:/gm)?.length ?? -1);
  });

  const all: SearchRequest = { base: SUFFIX, scope: 'sub' };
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

    const unpaged = { kind: 'simple', dn: `cn=user1,${SUFFIX}`, password: 'unpaged' } as const;
    await admin.setPassword(unpaged.dn, unpaged.password);
    expect(await pagesOf(await Connection.open(admin.endpoint, unpaged))).toEqual([13]);
  });

  test('gives the matched DN of a missing base', async () => {
    await expect(admin.search({ ...all, base: `ou=none,${SUFFIX}` })).rejects.toMatchObject({
      message: 'No such object (32)',
      result: { matchedDn: SUFFIX },
    });
  });
});

describe('writes', () => {
  const dn = `cn=user0,${SUFFIX}`;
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
    await admin.write({ kind: 'add', dn: `cn=old,${SUFFIX}`, attributes });
    await admin.write({
      kind: 'modrdn',
      dn: `cn=old,${SUFFIX}`,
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
