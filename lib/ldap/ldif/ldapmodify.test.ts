import { expect, test } from 'vitest';
import { readAsLdapmodify } from './ldapmodify';

const MODIFY = 'dn: cn=a\nchangetype: modify\n';
const TWO_CHANGES = `${MODIFY}replace: sn\nsn: X\n-\nreplace: cn\ncn: Y\n`;
const TWO_ENTRIES = 'dn: cn=a\ncn: a\n\ndn: cn=b\ncn: b\n';

function problemsIn(text, encoding?) {
  return [...readAsLdapmodify(text, encoding)].flatMap((sent) => sent.refusal ?? sent.remarks);
}

test.each([
  [TWO_CHANGES.replace('-\n', '- \n'), 5, 'A space follows this `-`', TWO_CHANGES],
  [TWO_CHANGES.replace('-\n', ''), 5, 'must end the change above', TWO_CHANGES],
  [TWO_CHANGES.replace('-\n', ' -\n'), 5, 'starts with a space', TWO_CHANGES],
  [TWO_CHANGES.replace('modify', 'modify '), 2, 'White space follows `changetype: modify`', TWO_CHANGES],
  [TWO_CHANGES.replace('replace: sn', 'replace: sn '), 3, 'White space follows `replace: sn`', TWO_CHANGES],
  [TWO_CHANGES.replace('changetype: modify\n', ''), 2, 'needs `changetype: modify`', TWO_CHANGES],
  [TWO_CHANGES.replace(/^(?=.)/gm, '    '), 1, 'This record is indented', TWO_CHANGES],
  [`# x\n${TWO_CHANGES.replace(/^(?=.)/gm, '  ')}`, 2, 'continues the comment above', `# x\n${TWO_CHANGES}`],
  [TWO_ENTRIES.replace('\n\n', '\n  \n'), 3, 'looks blank but holds spaces', TWO_ENTRIES],
  [TWO_ENTRIES.replace('\n\n', '\n'), 3, 'No blank line stands before', TWO_ENTRIES],
  [TWO_ENTRIES.replace('dn:', 'dn :'), 1, 'skips the record', TWO_ENTRIES],
  ['dn: cn=a\ncn: a\n\tb\n', 3, 'A tab does not continue', 'dn: cn=a\ncn: a\n  b\n'],
  ['dn: cn=a\ncn: a\nb\n', 3, 'has no colon', 'dn: cn=a\ncn: a\n b\n'],
  ['dn: cn=a\ncn:: YWJj\n  ZGVm\n', 3, 'more than one space', 'dn: cn=a\ncn:: YWJj\n ZGVm\n'],
])('%j has its cause on line %i, and a fix', (text, line, cause, fixed) => {
  const [problem] = problemsIn(text);
  expect(problem).toMatchObject({ line, message: expect.stringContaining(cause) });
  const { start, end, text: replacement } = problem.fix;
  expect(text.slice(0, start) + replacement + text.slice(end)).toBe(fixed);
  expect(problemsIn(fixed)).toEqual([]);
});

test('CRLF, a version and the output of ldapsearch are no fault', () => {
  const text = `version: 1\n${TWO_ENTRIES}\nsearch: 2\nresult: 0 Success\n`.replaceAll('\n', '\r\n');
  expect([...readAsLdapmodify(text)].map(({ change }) => change.attributes)).toEqual([
    [{ attribute: 'cn', values: ['a'] }],
    [{ attribute: 'cn', values: ['b'] }],
  ]);
  expect(problemsIn(text)).toEqual([]);
});

test('the bytes of a file count as they are', () => {
  expect(problemsIn(TWO_ENTRIES, 'utf-8-bom')).toMatchObject([
    { outcome: 'skipped', line: 1, needsUtf8: true },
  ]);
  expect(problemsIn(`version: 1\n${TWO_ENTRIES}`, 'utf-8-bom')).toEqual([]);
  expect(problemsIn(TWO_ENTRIES, 'utf-16le-bom')).toMatchObject([{ outcome: 'refused', needsUtf8: true }]);
  const [{ change }] = readAsLdapmodify('dn: cn=a\ncn: é\n', 'windows-1252');
  expect(change.attributes[0].values).toEqual([Uint8Array.of(0xe9)]);
});

test('a file that sends nothing, or all as one line, says so', () => {
  expect(problemsIn('# nothing\n')).toMatchObject([{ outcome: 'skipped' }]);
  expect(problemsIn(TWO_ENTRIES.replaceAll('\n', '\r'))[0].message).toContain('carriage return alone');
});

test('a link and an include are not read', () => {
  const outcomes = problemsIn('dn: cn=a\njpegPhoto:< file:///a.jpg\n\ninclude: file:///more.ldif\n');
  expect(outcomes).toMatchObject([
    { outcome: 'unknown', line: 2 },
    { outcome: 'unknown', line: 4 },
  ]);
});
