import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { sourceFromText } from '@/lib/config/source';
import { formatConf } from './format';

const format = (text) => formatConf(sourceFromText('slapd.conf', text));

test('spacing, clauses and blank lines are evened out, and comments stay with their database', () => {
  const before = `

loglevel\t\tstats   \n#  keep   this\t
# The main one
database \t mdb
suffix "dc=a,  dc=b"



access to *   by self write by dn="cn=by"
\t\tssf=128 read \\
 by * none`;
  expect(format(before)).toBe(`loglevel stats

#  keep   this\t
# The main one
database mdb
suffix "dc=a,  dc=b"

access to *
  by self write
  by dn="cn=by"
    ssf=128 read
  by * none
`);
});

test('CRLF stays', () => {
  expect(format('access to * by * read\r\n')).toBe('access to *\r\n  by * read\r\n');
});

test.each([
  ["a schema's quoted text", "attributetype ( 1.1 NAME 'x' DESC 'two  spaces' SUP name )\n"],
  ['lines that a comment swallows', 'access to *\n# by self write\n\t\tby * read\n'],
  ['an unclosed quote', 'suffix   "dc=a\n'],
  ["an unknown module's directive", 'my-own   a   b\n'],
  ['an indented hash sign, which is no comment', 'include a\n  # b\n'],
])('%s is left alone', (_what, text) => {
  expect(format(text)).toBe(text);
});

const LINES = [
  'include core.schema',
  'database mdb',
  'suffix "dc=example,dc=com"',
  'access to attrs=cn by self write by * none',
  'access to dn.regex="^cn=a\\\\.b c$" by users read',
  "attributetype ( 1.1.1 NAME 'x' DESC 'a b' SUP name )",
  'limits users size=10 time=5',
  'index cn eq',
  '# a comment',
  '',
];
const gaps = fc.constantFrom(' ', ' ', ' ', '  ', '\t', '\n ', '\n\t\t', ' \\\n', '\r\n ');
const noise = fc.constantFrom('', '', '', '', '', '', ' ', '"', '\\', '#', "'", '\r');
const lines = fc
  .tuple(noise, fc.constantFrom(...LINES), fc.infiniteStream(gaps), noise)
  .map(([before, line, stream, after]) => before + line.replace(/ /g, () => stream.next().value) + after);
const texts = fc.array(lines, { maxLength: 10 }).map((all) => all.join('\n'));

function modelOf(text) {
  const { statements, diagnostics, schema } = loadConfigFromText(text, '2.6');
  return {
    statements: statements.map(({ entry, directive, database }) => [
      entry?.name,
      database?.suffixes,
      directive.args.map(({ value }) => value),
    ]),
    errors: diagnostics.filter(({ severity }) => severity === 'error').map(({ code }) => code),
    description: schema.attributeType('x')?.description,
    comments: text.match(/(?<=^|(?<!\\\r?)\n)#[^\r\n]*/g)?.filter((line) => line.includes('comment')),
  };
}

test('formatting keeps the model and the comments, and a second pass changes nothing', () => {
  let changed = 0;
  const property = fc.property(texts, (text) => {
    const formatted = format(text);
    if (formatted !== text) changed++;
    expect(modelOf(formatted)).toEqual(modelOf(text));
    expect(format(formatted)).toBe(formatted);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
  expect(changed).toBeGreaterThan(700);
});
