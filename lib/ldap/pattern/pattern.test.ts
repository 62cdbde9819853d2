import { describe, expect, it } from 'vitest';
import { compilePattern } from './pattern';

function compile(source, options) {
  const result = compilePattern(source, options);
  if (!result.ok) throw new Error(result.error.message);
  return result.value;
}

describe('patterns', () => {
  it.each([
    ['^uid=([^,]+),ou=(.*)$', 'UID=Kim,ou=people', ['UID=Kim,ou=people', 'Kim', 'people']],
    ['a|ab', 'xab', ['ab']],
    ['(.+,)?ou=x', 'ou=x', ['ou=x', '']],
    ['a)', 'a)', ['a)']],
    ['[\\]+', 'a\\\\b', ['\\\\']],
    ['[]a]+', 'x]a', [']a']],
    ['^cn=(..)$', 'cn=é', ['cn=é', 'é']],
    ['a{,2}b', 'aaab', ['aab']],
    ['\\w+', '--a_1--', ['a_1']],
  ])('%s on %s', (source, text, captures) => {
    expect(compile(source).test(text)).toBe(true);
    expect(
      compile(source)
        .match(text)
        .map((capture) => capture.text),
    ).toEqual(captures);
  });

  it.each([
    ['\\d', '1d'],
    ['^cn=.$', 'cn=é'],
    ['É', 'é'],
    ['^abc$', 'abcabc'],
  ])('%s does not match %s', (source, text) => {
    expect(compile(source).test(text)).toBe(false);
  });

  it('can respect case', () => {
    expect(compile('a', { ignoreCase: false }).test('A')).toBe(false);
  });

  it('gives offsets in characters, not bytes', () => {
    expect(compile('é(b)').match('éébc')[1]).toEqual({ text: 'b', start: 2, end: 3 });
  });

  it.each([
    ['é(a', '('],
    ['*a', '*'],
    ['^*', '*'],
    ['a{2,1}', '{2,1}'],
    ['a{x}', '{'],
    ['[z-a]', 'z-a'],
    ['[[:word:]]', '[:word:]'],
    ['(a)|\\1', '\\1'],
    ['a\\', '\\'],
  ])('refuses %s at %s', (source, underlined) => {
    const { error } = compilePattern(source);
    expect(source.slice(error.start, error.end)).toBe(underlined);
  });

  it.each(['(a)\\1', '\\<a', '(a{100}){100}'])('accepts %s but will not run it', (source) => {
    expect(compile(source).undecidable).toBeTruthy();
  });

  it('finishes on a pattern that makes a backtracking engine hang', () => {
    expect(compile('(a+)+$').test(`${'a'.repeat(50_000)}!`)).toBe(false);
  });

  it.each([
    ['uid=(.*),cn=.*,cn=auth', '^uid=[a-z]+,cn=gssapi,cn=auth$', true],
    ['uid=[^,]*,cn=auth', 'uid=.*,cn=auth', false],
    ['^a+$', '^(a|aa){2,3}$', true],
    ['^a', 'a', false],
    ['[a-x]$', '[a-z]$', false],
  ])('%s includes %s: %s', (wide, narrow, expected) => {
    expect(compile(wide).includes(compile(narrow))).toBe(expected);
  });

  it('offers a text that it matches', () => {
    expect(compile('^(.+,)?uid=([^,]+),ou=(people|staff),dc=x$').sample()).toBe('uid=x,ou=people,dc=x');
  });
});
