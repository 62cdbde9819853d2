import { describe, expect, test } from 'vitest';
import { IN_DATABASE, openAtCursor } from '@/testing/cursor';

const DNS = ['ou=people,dc=example,dc=com', 'cn=Doe\\, Jo,ou=people,dc=example,dc=com'];

async function itemsAt(text, ...rest) {
  const open = openAtCursor(text, ...rest);
  open.service.setDnSource(async (typed) =>
    DNS.filter((dn) => dn.toLowerCase().includes(typed.toLowerCase())),
  );
  return { ...open, items: await open.service.complete(...open.at) };
}

const labelsAt = async (...args) => (await itemsAt(...args)).items.map(({ label }) => label);

async function accept(text, label, before = IN_DATABASE) {
  const { items, textAfter } = await itemsAt(before + text);
  const item = items.find((each) => each.label === label);
  expect(item, items.map((each) => each.label).join(' ')).toBeDefined();
  return textAfter(item.textEdit).slice(before.length);
}

describe('keywords', () => {
  test('follow the block that the cursor is in', async () => {
    expect(await labelsAt('‸')).not.toContain('suffix');
    expect(await labelsAt('‸')).toContain('allow');
    expect(await labelsAt(`${IN_DATABASE}‸`)).toEqual(expect.arrayContaining(['rootdn', 'maxsize']));
    expect(await labelsAt(`${IN_DATABASE}‸\noverlay syncprov\n`)).not.toContain('syncprov-checkpoint');
    expect(await labelsAt(`${IN_DATABASE}overlay syncprov\n‸`)).toContain('syncprov-checkpoint');
  });

  test('follow the release', async () => {
    expect(await labelsAt('‸', {}, '2.6')).toContain('logfile-rotate');
    expect(await labelsAt('‸', {}, '2.5')).not.toContain('logfile-rotate');
  });

  test('in an included file follow the block that includes it', async () => {
    const { service } = openAtCursor(`${IN_DATABASE}include db.conf\n`, { 'db.conf': '' });
    expect(
      (await service.complete('db.conf', { line: 0, character: 0 })).map(({ label }) => label),
    ).toContain('maxsize');
  });

  test('are not offered in comments', async () => {
    expect(await labelsAt('# size‸')).toEqual([]);
    expect(await labelsAt('loglevel stats\n# note\n  ‸')).toEqual([]);
  });
});

test.each([
  ['sizel‸', 'sizelimit', 'sizelimit '],
  ['overlay sync‸', 'syncprov', 'overlay syncprov'],
  ['loglevel stats a‸', 'acl', 'loglevel stats acl'],
  ['index cn,ma‸ eq', 'mail', 'index cn,mail eq'],
  ['index cn eq,‸', 'sub', 'index cn eq,sub'],
  ['include ni‸', '/etc/ldap/schema/nis.schema', 'include /etc/ldap/schema/nis.schema'],
  ['access to attrs=cn,userP‸', 'userPassword', 'access to attrs=cn,userPassword'],
  ['access to attrs=@inet‸', 'inetOrgPerson', 'access to attrs=@inetOrgPerson'],
  ['access to *\n  ‸', 'by', 'access to *\n  by'],
  ['access to *\n  by an‸', 'anonymous', 'access to *\n  by anonymous'],
  ['access to * \\\nby users r‸', 'read', 'access to * \\\nby users read'],
  ['limits users size.pr‸', 'size.prtotal=', 'limits users size.prtotal='],
  ['syncrepl rid=1\n  search‸', 'searchbase=', 'syncrepl rid=1\n  searchbase='],
  ['syncrepl rid=1 type=‸', 'refreshAndPersist', 'syncrepl rid=1 type=refreshAndPersist'],
  ["objectclass ( 1.1 NAME 'x' SUP per‸ )", 'person', "objectclass ( 1.1 NAME 'x' SUP person )"],
  ["objectclass ( 1.1 NAME 'x' MAY ( cn $ ma‸", 'mail', "objectclass ( 1.1 NAME 'x' MAY ( cn $ mail"],
  [
    "attributetype ( 1.1 NAME 'x' EQUALITY ‸",
    'booleanMatch',
    "attributetype ( 1.1 NAME 'x' EQUALITY booleanMatch",
  ],
])('%j completes to %s', async (text, label, expected) => {
  expect(await accept(text, label)).toBe(expected);
});

describe('a DN from the dataset', () => {
  test.each([
    'access to dn.subtree=‸ by * read',
    'access to dn.subtree=peo‸ by * read',
    'access to dn.subtree="peo‸" by * read',
    'access to dn.subtree="ou=p‸ets,dc=old" by * read',
  ])('is quoted once in %j', async (text) => {
    expect(await accept(text, DNS[0])).toBe(`access to dn.subtree="${DNS[0]}" by * read`);
  });

  test.each(['rootdn "ou=people"‸', 'rootdn ou=people,dc=example,dc=com‸'])(
    'is not offered once finished: %s',
    async (text) => {
      expect(await labelsAt(IN_DATABASE + text)).toEqual([]);
    },
  );

  test('closes an open quote, and doubles the backslash that slapd.conf eats', async () => {
    expect(await accept('rootdn "doe‸', DNS[1])).toBe('rootdn "cn=Doe\\\\, Jo,ou=people,dc=example,dc=com"');
  });
});

describe('in cn=config', () => {
  const ldif =
    'dn: cn=config\nobjectClass: olcGlobal\ncn: config\n\ndn: olcDatabase={1}mdb,cn=config\nobjectClass: olcMdbConfig\nolcDatabase: {1}mdb\nolcSuffix: dc=example,dc=com\n';
  test.each([
    ['olcDbMax‸', 'olcDbMaxSize', 'olcDbMaxSize: '],
    ['olcAccess: {0}to * by an‸', 'anonymous', 'olcAccess: {0}to * by anonymous'],
    ['olcRootDN: doe‸', DNS[1], `olcRootDN: ${DNS[1]}`],
  ])('%j completes to %s', async (text, label, expected) => {
    expect(await accept(text, label, ldif)).toBe(expected);
  });
});

test.each([
  [`${IN_DATABASE}syncrepl rid=1 ‸`, 'lazycommit'],
  [`${IN_DATABASE}syncrepl rid=1 type=‸`, 'dirSync'],
  [`${IN_DATABASE}overlay constraint\nconstraint_attribute mail ‸`, 'negregex'],
  ['include ‸', '/etc/ldap/schema/dsee.schema'],
  ['moduleload ‸', 'remoteauth'],
  [`${IN_DATABASE}overlay ‸`, 'otp'],
  ['database ‸', 'asyncmeta'],
])('an argument that 2.4 lacks is offered only for later releases: %#', async (text, label) => {
  expect(await labelsAt(text, {}, '2.5')).toContain(label);
  expect(await labelsAt(text, {}, '2.4')).not.toEqual([]);
  expect(await labelsAt(text, {}, '2.4')).not.toContain(label);
});
