import { describe, expect, test } from 'vitest';
import { IN_DATABASE, MAIN, openAtCursor } from '@/testing/cursor';

const LOCAL_SCHEMA = `objectidentifier Local 1.3.6.1.4.1.99999
attributetype ( Local:1 NAME ( 'badge' 'badgeNumber' )
  DESC '![x](http://example.com/x.png) <b>' SUP name )
`;

function hoverText(text) {
  const { service, at } = openAtCursor(text, { 'local.schema': LOCAL_SCHEMA });
  return service.hover(...at)?.contents.value.replaceAll('\\', '');
}

describe('hover', () => {
  test('gives a directive its meaning, default, releases and cn=config name', () => {
    const text = hoverText('sizel‸imit 10');
    for (const part of ['Default: 500', 'Releases: 2.1 and later', 'In cn=config: olcSizeLimit'])
      expect(text).toContain(part);
  });

  test('explains a directive that this release lacks', () => {
    expect(hoverText('schema‸check on')).toMatch(/Releases: 2\.1 to/);
  });

  test('explains attributes, classes and the words of a rule', () => {
    expect(hoverText(`${IN_DATABASE}index cn,ma‸il eq`)).toContain('caseIgnoreIA5Match');
    expect(hoverText(`${IN_DATABASE}access to attrs=@per‸son by * read`)).toContain('Requires: ');
    expect(hoverText(`${IN_DATABASE}access to * by * bre‸ak`)).toContain('next rule');
  });

  test('takes no path for an attribute', () => {
    expect(hoverText(`${IN_DATABASE}directory /var/ma‸il`)).toBeUndefined();
  });

  test("shows a schema's own words as text, never as markup", () => {
    const { service, at } = openAtCursor(`include local.schema\n${IN_DATABASE}index bad‸ge eq`, {
      'local.schema': LOCAL_SCHEMA,
    });
    expect(service.hover(...at).contents.value).toContain(
      '\\!\\[x\\]\\(http\\:\\/\\/example\\.com\\/x\\.png\\) \\<b\\>',
    );
  });
});

describe('go to definition', () => {
  const definitionOf = (text) => {
    const { service, at } = openAtCursor(text, { 'schema/local.schema': LOCAL_SCHEMA });
    return service.findDefinition(...at);
  };

  test('finds an included file, an attribute by any of its names, and an OID macro', () => {
    expect(definitionOf('include /etc/ldap/schema/lo‸cal.schema').uri).toBe('schema/local.schema');
    expect(definitionOf(`include local.schema\n${IN_DATABASE}index badgeN‸umber eq`)).toEqual({
      uri: 'schema/local.schema',
      range: { start: { line: 1, character: 32 }, end: { line: 1, character: 37 } },
    });
    expect(definitionOf("include local.schema\nobjectclass ( Lo‸cal:2 NAME 'x' )").range.start).toEqual({
      line: 0,
      character: 17,
    });
  });

  test('shows the built-in schema where the workspace has no file', () => {
    const { builtinText, range } = definitionOf(`${IN_DATABASE}index employee‸Type eq`);
    expect(builtinText.split('\n')[range.start.line].slice(range.start.character, range.end.character)).toBe(
      'employeeType',
    );
  });
});

const SERVER = `# one
# two
${IN_DATABASE}syncrepl rid=1 provider=ldap://a credentials=hunter2
access to dn.subtree="ou=people,dc=example,dc=com" attrs=mail
  by users read
overlay syncprov
database monitor
`;

test('the outline nests landmarks in their database, and shows no secret', () => {
  const shape = ({ name, children }) => (children.length > 0 ? [name, children.map(shape)] : name);
  expect(openAtCursor(SERVER).service.outline(MAIN).map(shape).slice(2)).toEqual([
    'inetorgperson.schema',
    ['mdb dc=example,dc=com', ['rid=1 provider=ldap://a', 'mail · ou=people', 'syncprov']],
    'monitor cn=monitor',
  ]);
});

test('databases, continued directives and comment blocks fold', () => {
  const ranges = openAtCursor(SERVER).service.foldingRanges(MAIN);
  expect(ranges.map(({ startLine, endLine }) => `${startLine}-${endLine}`)).toEqual(['6-11', '9-10', '0-1']);
});

test('a problem is underlined exactly, also after CRLF, and its quick fix mends it', () => {
  const { service, textOf, textAfter } = openAtCursor('# café\r\nsizelimt 10\r\n');
  const [problem] = service.problems().list;
  expect(textOf(problem.range)).toBe('sizelimt');
  const [fix] = service.quickFixes(MAIN, problem.range);
  expect(textAfter(...fix.edit.changes[MAIN])).toBe('# café\r\nsizelimit 10\r\n');
});
