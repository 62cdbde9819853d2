import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { sourceFromText } from '../source';
import { parseConf } from './conf-parser';
import { JoinedWord } from './word';
import { quoteConfWord, quoteOlcWord, splitOlcWords } from './words';

const parse = (text) => parseConf(sourceFromText('f', text));
const words = (text) =>
  parse(text).directives.map(({ keyword, args }) => [keyword, ...args].map(({ value }) => value));
const olcWords = (text) =>
  splitOlcWords(new JoinedWord(text, 'f', [{ from: 0, offset: 0 }])).map(({ value }) => value);
const awkward = (...units) =>
  fc.string({ unit: fc.constantFrom('a', 'é', '=', ' ', '\t', '"', '\\', '#', ...units), maxLength: 40 });
const SEEDED = { seed: 1, numRuns: 1000 };

describe('lines', () => {
  test.each([
    ['an indented line continues', 'a b\n\tc\nd', [['a', 'b', 'c'], ['d']]],
    ['a comment swallows indented lines', 'a\n# note\n  b\nc', [['a'], ['c']]],
    ['an indented # is an argument', 'a\n  # b', [['a', '#', 'b']]],
    ['a blank line ends a directive', 'a\n\n  b', [['a'], ['b']]],
    ['a final backslash joins without a space', 'a b\\\nc', [['a', 'bc']]],
    ['two final backslashes do not', 'a b\\\\\nc', [['a', 'b\\'], ['c']]],
    ['a comment continues after a backslash', '# a\\\nb\nc', [['c']]],
    ['nothing continues an include', 'include a\n  b', [['include', 'a'], ['b']]],
    ['CRLF', 'a b\r\n c\r\nd\r\n', [['a', 'b', 'c'], ['d']]],
    ['a line is cut after 2047 bytes', `a ${'é'.repeat(1022)}bc`, [['a', `${'é'.repeat(1022)}b`], ['c']]],
  ])('%s', (_name, text, expected) => expect(words(text)).toEqual(expected));
});

describe('words', () => {
  test('quotes vanish anywhere, and one backslash is eaten', () => {
    expect(words(String.raw`a x="b c"d "e\\,f" \. "" 'g h'`)).toEqual([
      ['a', 'x=b cd', 'e\\,f', '.', '', "'g", "h'"],
    ]);
  });

  test('a part of a word knows its place across quotes, escapes and lines', () => {
    const text = 'a "x\\\\y\n  zebra"';
    const [word] = parse(text).directives[0].args;
    const { start, end } = word.spanOf(word.value.indexOf('zebra'), word.value.length);
    expect(text.slice(start, end)).toBe('zebra');
  });

  test('a cn=config value has no escapes', () => {
    expect(olcWords(String.raw`to dn="cn=a\, b" "c d" \.`)).toEqual(['to', 'dn=cn=a\\, b', 'c d', '\\.']);
  });
});

describe('for any text', () => {
  test('the lines print back unchanged', () => {
    fc.assert(
      fc.property(fc.oneof(awkward('\n', '\r\n', '\r', 'include'), fc.string({ unit: 'binary' })), (text) => {
        expect(
          parse(text)
            .lines.map(({ extent }) => text.slice(extent.start, extent.end))
            .join(''),
        ).toBe(text);
      }),
      SEEDED,
    );
  });

  test('the span of a word reads as that word', () => {
    fc.assert(
      fc.property(awkward(), (text) => {
        for (const { value, span } of parse(`k ${text}`).directives[0].args) {
          expect(words(`k ${`k ${text}`.slice(span.start, span.end)}`)).toEqual([['k', value]]);
        }
      }),
      SEEDED,
    );
  });

  test('a quoted word reads back in both formats', () => {
    fc.assert(
      fc.property(awkward(), (value) => {
        expect(words(`k ${quoteConfWord(value)} z`)).toEqual([['k', value, 'z']]);
        if (!/"\s/.test(value)) expect(olcWords(`${quoteOlcWord(value)} z`)).toEqual([value, 'z']);
      }),
      SEEDED,
    );
  });
});
