import { expect, test } from 'vitest';
import { fuzz } from '@/testing/fuzz';
import { loadDataset } from './dataset/dataset-load';
import { formatDn, parseDn } from './dn/dn';
import { dnForms, normalizeDn } from './dn/normal-dn';
import { formatFilter, parseFilter } from './filter/filter';
import { compileFilter } from './filter/filter-match';
import { parseChange } from './ldif/change';
import { formatChange } from './ldif/write';
import { compilePattern } from './pattern/pattern';
import { schemaWith } from './schema/builtin';
import { parseDefinition } from './schema/definition';
import { outlineSchema } from './schema/outline';
import { Schema } from './schema/schema';
import { parseLdapUrl } from './url';

const schema = schemaWith('inetorgperson', 'nis');
const ENTRIES = `version: 1
# A comment
dn: dc=example,dc=com
objectClass: domain
dc: example

dn:: dWlkPXpvw6ssZGM9ZXhhbXBsZSxkYz1jb20=
objectClass: inetOrgPerson
objectClass: posixAccount
cn;lang-en: A folded
  name
uidNumber: 12
manager: cn=a\\, b+sn=c,dc=example,dc=com
createTimestamp: 20240229120000.5+0100
jpegPhoto:: /9j/4A==
`;

function expectPointsInto(text: string, { start, end, message }) {
  expect(message).not.toBe('');
  expect(0 <= start && start <= end && start <= text.length).toBe(true);
}

test('a damaged DN is refused at a place, or reads the same once printed', () => {
  const samples = [
    'cn=Smith\\, Jo+uid=jo,ou=people,dc=example,dc=com',
    'CN = "a, b" ; 2.5.4.11=\\c3\\a9\\ ,uidNumber=7',
    'cn=#04024869,member=cn\\=x\\,dc\\=y,telephoneNumber=\\+1 23',
  ];
  fuzz(samples, 2000, (text) => {
    const parsed = parseDn(text);
    if (!parsed.ok) return expectPointsInto(text, parsed.error);
    const printed = formatDn(parsed.value);
    expect(formatDn(parseDn(printed).value)).toBe(printed);
    const forms = dnForms(text, schema);
    if (!forms.ok) return expectPointsInto(text, forms.error);
    const again = normalizeDn(forms.value.pretty, schema);
    // Escapes can take the printed form past the longest DN.
    if (text.length < 1000) expect(again.value).toBe(forms.value.normal);
  });
});

test('a damaged filter is refused at a place, or matches the same once printed', () => {
  const entries = [...loadDataset(ENTRIES, schema).dataset.entries];
  const samples = [
    '(&(objectClass=person)(|(cn;lang-en=A*fo*me)(!(uidNumber>=12)))(sn~=x))',
    '(|(cn:dn:caseExactMatch:=a\\2a)(:2.5.13.2:=\\c3\\a9)(manager=cn=a,dc=com)(dc=*)(&))',
    '(createTimestamp<=20250101000000Z)',
  ];
  fuzz(samples, 2000, (text) => {
    const parsed = parseFilter(text);
    if (!parsed.ok) return expectPointsInto(text, parsed.error);
    const matches = (filter) => entries.map((entry) => compileFilter(filter, schema)(entry));
    expect(matches(parseFilter(formatFilter(parsed.value)).value)).toEqual(matches(parsed.value));
  });
});

test('damaged entries are reported by line', () => {
  fuzz([ENTRIES], 1500, (text) => {
    const lines = text.split(/\r\n?|\n/).length;
    for (const problem of loadDataset(text, schema).problems) {
      expectPointsInto(text, problem);
      expect(problem.line).toBeLessThanOrEqual(lines);
    }
  });
});

test('a damaged change is refused at a place, or reads the same once printed', () => {
  const samples = [
    'dn: cn=a,dc=x\nchangetype: modify\nadd: cn\ncn:: w6k=\n-\ndelete: sn\n-\nincrement: uidNumber\nuidNumber: 1\n',
    'dn: cn=a,dc=x\nchangetype: modrdn\nnewrdn: cn=b\ndeleteoldrdn: 1\nnewsuperior: dc=y\n',
    'dn: cn=a,dc=x\nchangetype: add\nobjectClass: person\ncn: a\n',
  ];
  fuzz(samples, 2000, (text) => {
    const parsed = parseChange(text);
    if (!parsed.ok) return expectPointsInto(text, parsed.error);
    // A name is the server's to refuse, and LDIF has no way to print one that holds a carriage return.
    if (/\r(?!\n)/.test(text)) return;
    const printed = formatChange(parsed.value);
    expect(formatChange(parseChange(printed).value)).toBe(printed);
  });
});

test('a damaged schema definition is refused at a place, or joins the schema', () => {
  const samples = [
    "( 2.25.1 NAME ( 'a' 'b' ) DESC 'it\\27s' EQUALITY caseIgnoreMatch SYNTAX 1.3.6.1.4.1.1466.115.121.1.15{64} X-ORDERED 'VALUES' )",
    "( 2.25.2 NAME 'c' SUP ( person $ top ) STRUCTURAL MUST cn MAY ( mail $ uid ) )",
    "( 2.5.6.6 NAME 'd' AUX posixAccount NOT description )",
    "( 2.25.3 DESC 'e' X-SUBST '1.3.6.1.4.1.1466.115.121.1.15' )",
  ];
  fuzz(samples, 1000, (text, random) => {
    const own = new Schema(schema);
    for (const kind of random.shuffle(['attributetype', 'objectclass', 'ditcontentrule', 'ldapsyntax']))
      for (const problem of own.add(kind, parseDefinition(text, kind))) expectPointsInto(text, problem);
    if (random.chance(0.02)) expect(outlineSchema(own).length).toBeGreaterThan(0);
  });
});

test('a damaged URL or pattern is refused at a place, or works', () => {
  fuzz(['ldap://[::1]:389/ou=a%20b,dc=x?cn,sn?sub?(cn=%2a)?!x-a=b', 'ldapi://%2frun%2fs'], 1000, (text) => {
    const parsed = parseLdapUrl(text);
    if (!parsed.ok) expectPointsInto(text, parsed.error);
  });
  fuzz(['^uid=([^,]+),(ou=[[:alpha:]a-z]{1,3},)*dc=(x|y+)?$', '\\<(a|ab)(c|bcd)\\w*\\.$'], 1000, (text) => {
    const parsed = compilePattern(text);
    if (!parsed.ok) return expectPointsInto(text, parsed.error);
    if (!parsed.value.undecidable) expect(parsed.value.match('uid=a,ou=b,dc=x')?.length).not.toBe(0);
  });
});

test('a line whose name is only a tab is refused', () => {
  expect(parseChange('dn: cn=a\nchangetype: add\n\t: a\n').error.message).toContain(
    'no name before its colon',
  );
});
