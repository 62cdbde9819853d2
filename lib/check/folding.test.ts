import { expect, test } from 'vitest';
import { sourceFromText } from '@/lib/config/source';
import { withFoldingCauses } from './folding';

const error = (start, code = 'invalid-value') => ({
  code,
  severity: 'error',
  message: 'Wrong.',
  span: { file: 'a.ldif', start, end: start + 1 },
});

/** The message of an error in the second line, if every other spelling gives `left`. */
function messageOf(line, left, code?) {
  const file = sourceFromText('a.ldif', `dn: cn=config\n${line}\nolcLogLevel: stats\n`);
  const found = [error(file.text.indexOf('YWJj'), code)];
  return withFoldingCauses(found, [file], ({ text }) => (text === file.text ? found : left))[0].message;
}

const FOLDED = 'olcAccess: YWJj\n ZGVm';

test("a fold is blamed if its trial clears the error, also where a later line's own comes to light", () => {
  expect(messageOf(FOLDED, [])).toMatch(/^A space is lost/);
  expect(messageOf(FOLDED, [error(45)])).toMatch(/^A space is lost/);
});

test.each([
  ['in base64', 'olcAccess:: YWJj\n ZGVm', [], undefined],
  ['for a duplicate', FOLDED, [], 'duplicate-definition'],
  ['if the record becomes unreadable', FOLDED, [error(45, 'malformed-record')], undefined],
  ['if the error moves up', FOLDED, [error(0)], undefined],
  ['if a name is then missing further down', FOLDED, [error(45, 'unknown-attribute')], undefined],
])('a fold is not blamed %s', (_, line, left, code) => {
  expect(messageOf(line, left, code)).toBe('Wrong.');
});
