import { expect, test } from 'vitest';
import { normalizeDn } from './dn/normal-dn';
import { createEntry } from './entry';
import { filterDepth, formatFilter, parseFilter } from './filter/filter';
import { compileFilter } from './filter/filter-match';
import { parseChange } from './ldif/change';
import { formatChange } from './ldif/write';
import { createSchema, schemaWith } from './schema/builtin';
import { parseLdapUrl } from './url';

const schema = schemaWith('inetorgperson');

/** The text with `«»` around what the problem underlines. */
function marked(expected, read) {
  const text = expected.replace(/[«»]/g, '');
  const { start, end } = read(text);
  return `${text.slice(0, start)}«${text.slice(start, end)}»${text.slice(end)}`;
}

test.each([
  'cn=Doe, «Jane»,dc=x',
  'cn=a,«nope»=b',
  'cn=a«<»b',
  'cn=a«\\x»',
  'cn=a,c=«DEU»',
  'cn=a+«CN=b»',
  'cn=a«,»',
  'cn=«"a»',
])('a DN is marked where it goes wrong: %s', (expected) =>
  expect(marked(expected, (text) => normalizeDn(text, schema).error)).toBe(expected),
);

test.each([
  '«(»cn=a',
  '(cn=a)«(sn=b)»',
  '(«c n»=a)',
  '(cn=a«**»)',
  '(cn>=a«*»)',
  '(&(cn=a)«x»)',
  '(cn=a«\\»q)',
  '(«cn»)',
])('a filter is marked where it goes wrong: %s', (expected) =>
  expect(marked(expected, (text) => parseFilter(text).error)).toBe(expected),
);

test.each([
  "( 1.2.3 NAME 'a' SUP «nmae» )",
  "( 1.2.3 NAME ( 'a' '«cn»' ) SUP name )",
  "( «2.5.4.3» NAME 'a' SUP name )",
  '( 1.2.3 NAME «a» SUP name )',
  "( 1.2.3 NAME 'a' «SINGLEVALUE» SUP name )",
  "( 1.2.3 NAME 'a' SUP name EQUALITY «integerMatch» )",
  "( «My:1» NAME 'a' SUP name )",
])('a definition is marked where it goes wrong: %s', (expected) => {
  expect(marked(expected, (text) => createSchema().addAttributeType(text)[0])).toBe(expected);
});

test('a faulty definition does not make its users faulty', () => {
  const growing = createSchema();
  expect(growing.addAttributeType("( 1.2.3 NAME 'a' SYNTAX 9.9 )")).toHaveLength(1);
  expect(growing.addObjectClass("( 1.2.4 NAME 'b' MAY a )")).toEqual([]);
});

test('equal schemas share their descriptions, and others differ', () => {
  const again = schemaWith('inetorgperson');
  expect(again.isSameAs(schema)).toBe(true);
  expect(again.describe('SN;lang-DE')).toBe(schema.describe('surname;lang-de'));
  again.addAttributeType("( 1.2.3 NAME 'a' SUP name )");
  expect(again.isSameAs(schema)).toBe(false);
});

test('a filter 1,000 deep is read, written and evaluated, and a deeper one refused', () => {
  const nested = (depth) => `${'(!'.repeat(depth)}(cn=a)${')'.repeat(depth)}`;
  const filter = parseFilter(nested(1000)).value;
  expect(filterDepth(filter)).toBe(1000);
  expect(formatFilter(filter)).toBe(nested(1000));
  expect(compileFilter(filter, schema)(createEntry('cn=a', { cn: 'A' }, schema).value)).toBe(true);
  expect(parseFilter(nested(100_000)).error.message).toContain('nested');
});

test('search access is asked for the filter’s attribute and each subtype, with the normalised value', () => {
  const entry = createEntry('cn=a', { cn: 'A', sn: 'B' }, schema).value;
  const asked = [];
  const outcome = compileFilter(parseFilter('(name= B )').value, schema)(entry, ({ name }, value) => {
    asked.push(`${name}=${value}`);
    return name !== 'sn';
  });
  expect(asked).toEqual(['name=b', 'cn=b', 'sn=b']);
  expect(outcome).toBeUndefined();
});

test('a URL is taken apart and decoded', () => {
  expect(parseLdapUrl('LDAPS://[::1]:636/o=Caf%C3%A9?cn,sn?subtree?(cn=a%3Fb)').value).toEqual({
    scheme: 'ldaps',
    host: '::1',
    port: 636,
    dn: 'o=Café',
    attributes: ['cn', 'sn'],
    scope: 'sub',
    filter: '(cn=a?b)',
    extensions: [],
  });
  expect(marked('ldap:///o=x??«tree»', (text) => parseLdapUrl(text).error)).toBe('ldap:///o=x??«tree»');
});

test.each([
  'dn: o=x\nchangetype: add\no: x\no: y\n',
  'dn: o=x\nchangetype: delete\n',
  'dn: o=x\nchangetype: modify\nreplace: l\nl: a\n-\ndelete: st\n-\nincrement: uidNumber\nuidNumber: 1\n-\n',
  'dn: o=x\nchangetype: modrdn\nnewrdn: o=y\ndeleteoldrdn: 1\nnewsuperior: c=de\n',
])('a change record is written as it was read: %j', (text) => {
  expect(formatChange(parseChange(text).value)).toBe(text);
});
