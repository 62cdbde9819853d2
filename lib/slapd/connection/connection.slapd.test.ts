import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { runOrThrow } from '@/testing/process';
import {
  DATA_ADMIN as ADMIN,
  PEOPLE,
  PEOPLE_COUNT,
  SERVICE_ACCOUNTS,
  SUFFIX,
  person,
} from '@/testing/site/entries';
import { Site } from '@/testing/site/site';
import { listEntries } from '../entries/listing';
import { Connection } from './connection';
import { assertion, NO_OP, proxiedAuthorization } from './controls';
import { textOf, valuesOf } from './raw-entry';
import type { SearchRequest } from './types';

const { login, mail, helpdesk } = SERVICE_ACCOUNTS;
let site: Site;
let admin: Connection;
let narrow: Connection;

const named = (cn: string) => `dn: cn=${cn},${SUFFIX}\nobjectClass: inetOrgPerson\ncn: ${cn}\nsn: ${cn}\n`;
const ldapsearch = async (...args: string[]) =>
  (
    await runOrThrow('ldapsearch', [
      '-xLLL',
      '-H',
      site.provider.slapd.url,
      '-D',
      ADMIN.dn,
      '-w',
      ADMIN.password,
      '-b',
      SUFFIX,
      ...args,
    ])
  ).stdout;

beforeAll(async () => {
  site = await Site.start({
    parts: { main: `limits dn.exact="${helpdesk.dn}" size=unlimited size.prtotal=disabled` },
    entries: ['José', 'a*b'].map(named).join('\n'),
  });
  const { url } = site.provider.slapd;
  admin = await Connection.open({ url }, ADMIN);
  narrow = await Connection.open({ url }, login);
});

afterAll(() => site.remove());

describe('search', () => {
  test.each([
    '(cn=Jos\\c3\\a9)',
    '(cn=a\\2ab)',
    '(cn=u*e*1)',
    '(&)',
    '(2.5.4.3=user 2)',
    '(&(!(cn=user*))(|(sn~=jose)(dc=*)))',
    '(cn:caseExactMatch:=José)',
    '(dc:dn:=example)',
    '(createTimestamp>=20000101000000Z)',
  ])('finds what ldapsearch finds with %s', async (filter) => {
    const { entries } = await admin.search({ base: SUFFIX, scope: 'sub', filter });
    expect(entries).toHaveLength((await ldapsearch(filter, '1.1')).match(/^dn:/gm)?.length ?? -1);
  });

  const all: SearchRequest = { base: PEOPLE, scope: 'one', attributes: ['1.1'] };
  test.each([
    [undefined, 500, 'size'],
    [800, 500, 'size'],
    [3, 3, 'requested'],
  ])('with a limit of %s keeps %i entries and blames %s', async (sizeLimit, count, cutOff) => {
    const found = await narrow.search({ ...all, sizeLimit });
    expect([found.entries.length, found.cutOff]).toEqual([count, cutOff]);
  });

  test('pages to the end, or to the limit', async () => {
    const pagesOf = async (connection: Connection) => {
      const pages = [];
      for await (const page of connection.pages(all)) pages.push(page.cutOff ?? page.entries.length);
      return pages;
    };
    expect(await pagesOf(admin)).toEqual([500, 500, 500, 500]);
    expect(await pagesOf(narrow)).toEqual([500, 'size']);
    expect(await site.provider.as(helpdesk, pagesOf)).toEqual([PEOPLE_COUNT]);
  });

  test('a listing says that the default size limit cut it, and a narrower search gets past that', async () => {
    const cut = await listEntries(narrow, all);
    expect([cut.entries.length, cut.hasMore, cut.gaps]).toEqual([
      500,
      false,
      ["Cut short by the server's size limit."],
    ]);
    expect(await listEntries(narrow, all, 100)).toMatchObject({ hasMore: true });
    const last = { ...all, filter: `(mail=user${PEOPLE_COUNT}@example.org)`, attributes: ['*'] };
    const { entries, gaps } = await site.provider.as(mail, (reader) => listEntries(reader, last));
    expect(gaps).toEqual([]);
    expect(entries.map((entry) => [textOf(entry, 'uid'), textOf(entry, 'sn')])).toEqual([
      [`user${PEOPLE_COUNT}`, undefined],
    ]);
  });

  test('gives the matched DN of a missing base', async () => {
    await expect(admin.search({ ...all, base: `ou=none,${SUFFIX}` })).rejects.toMatchObject({
      message: 'No such object (32)',
      result: { matchedDn: SUFFIX },
    });
  });
});

describe('writes', () => {
  const { dn } = person(2);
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
