import { afterAll, expect, test } from 'vitest';
import { caseCount, Random } from '@/testing/random';
import { startSchemaServer, SUFFIX_LDIF } from '@/testing/schema-server';
import { normalizeDn, prettyDn } from './normal-dn';

const server = await startSchemaServer(SUFFIX_LDIF);
afterAll(() => server.stop());
const { schema } = server;

const MARK = 'dc=between-answers';

/** Where slapdn's answer is not ours. It stops at a DN that it refuses, and is started again after it. */
async function disagreements(flag, ours, dns) {
  const theirs = [];
  while (theirs.length < dns.length) {
    const batch = dns.slice(theirs.length, theirs.length + 5000).flatMap((dn) => [dn, MARK]);
    const { stdout, status } = await server.folder.tool('slapdn', [flag, '--', ...batch]);
    theirs.push(...stdout.split(`\n${MARK}\n`).slice(0, -1), ...(status === 0 ? [] : ['refused']));
  }
  return dns
    .map((dn, index) => JSON.stringify([dn, theirs[index], ours(dn, schema).value]))
    .filter((_, index) => theirs[index] !== ours(dns[index], schema).value);
}

const TEXT_TYPES = [
  'cn',
  'CN',
  'commonName',
  '2.5.4.3',
  'ou',
  'uid',
  'sn',
  'dc',
  'mail',
  'cn;lang-en',
  'labeledURI',
];
const PIECES = [
  ...['a', 'Kim', 'B c', '7', '-', '.', "'", '/', '*', '(', '$', ' ', '  ', '\t', '=', '#'],
  ...[
    '\\,',
    '\\+',
    '\\;',
    '\\"',
    '\\\\',
    '\\<',
    '\\=',
    '\\#',
    '\\ ',
    '\\2c',
    '\\2B',
    '\\20',
    '\\0a',
    '\\00',
    '\\41',
  ],
  ...['é', 'É', 'e\u0301', '\\c3\\a9', 'ß', 'İ', 'Σ', 'ﬁ', '™', 'Ⅳ', '山', '한', '\u00a0', '😀'],
];
const FAULTS = [',', '+', ';', '"', '\\', '<', '>', '\\x', '\\4', '\\ff', '=', ' ', '#04', '.', '_'];
const TYPED_AVAS = [
  ...['c=DE', 'c=deu', 'uidNumber=12', 'uidNumber=012', 'telephoneNumber=\\+1 555-01', 'x121Address=1 2'],
  ...['member=CN=A\\,DC=B', 'member=x', 'postalAddress=A $ B', 'createTimestamp=2024010112\\+0130', 'nope=1'],
  ...[
    'entryUUID=597AE2F6-16A6-1027-98F4-D28B5365DC14',
    'objectClass=PERSON',
    'objectClass=nope',
    'authzTo=*',
  ],
  ...['userPassword=\\ff', 'userPassword=A  b', 'jpegPhoto=X', 'searchGuide=x', 'oid.2.5.4.3=a', 'entry=a'],
];

function randomDn(random) {
  const space = () => random.pick(['', '', '', ' ', '  ']);
  const ava = () => {
    if (random.chance(0.15)) return random.pick(TYPED_AVAS);
    const value = random.times(1, 3, () => random.pick(PIECES)).join('');
    return [
      space(),
      random.pick(TEXT_TYPES),
      space(),
      '=',
      space(),
      random.chance(0.1) ? `"${value}"` : value,
      space(),
    ].join('');
  };
  const rdn = () => random.times(1, random.chance(0.2) ? 3 : 1, ava).join('+');
  const characters = [...random.times(1, 3, rdn).join(random.pick([',', ',', ';']))];
  if (random.chance(0.2))
    characters.splice(random.integer(0, characters.length), random.integer(0, 1), random.pick(FAULTS));
  return characters.join('');
}

const random = new Random(1);
const DNS = Array.from({ length: caseCount(5000, 100_000) }, () => randomDn(random));

test.each([
  ['normal', '-N', normalizeDn],
  ['pretty', '-P', prettyDn],
])('the %s form of a DN is that of slapdn', async (_, flag, ours) => {
  const accepted = DNS.filter((dn) => ours(dn, schema).ok);
  expect(accepted.length).toBeGreaterThan(DNS.length / 3);
  expect((await disagreements(flag, ours, accepted)).slice(0, 20)).toEqual([]);
});

test('a DN that we refuse is invalid to slapd too', async () => {
  const refused = DNS.filter((dn) => !normalizeDn(dn, schema).ok);
  const file = server.folder.write('dns', `${refused.join('\n')}\n`);
  const { stderr } = await server.client('ldapdelete', ['-c', '-f', file]);
  const results = [...stderr.matchAll(/^ldap_delete: .*\((\d+)\)$/gm)].map(([, code]) => Number(code));
  expect(results).toHaveLength(refused.length);
  expect(refused.filter((_, index) => results[index] !== 34).slice(0, 20)).toEqual([]);
});

test('each Unicode character is folded as slapd folds it', async () => {
  const codes = Array.from({ length: caseCount(0x3400, 0x20000) }, (_, code) => code);
  const dns = codes
    // Not the surrogates, nor the 92 code points before them, which slapd mistakes for Hangul syllables.
    .filter((code) => code > 0x7f && (code < 0xd7a4 || code > 0xdfff))
    .map((code) => `cn=0${String.fromCodePoint(code)}0`);
  expect((await disagreements('-N', normalizeDn, dns)).slice(0, 40)).toEqual([]);
});
