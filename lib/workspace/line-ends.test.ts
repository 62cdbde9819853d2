import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromEditorText, toEditorText } from './line-ends';

const edited = (original, change) => fromEditorText(change(toEditorText(original)), original);

test('new lines of a CRLF file end in CRLF', () => {
  expect(edited('a\r\nb\r\n', (text) => text.replace('a', 'a\nnew'))).toBe('a\r\nnew\r\nb\r\n');
});

test('in a mixed file, an edited line keeps its end and a new one copies the line above', () => {
  const original = 'one\r\ntwo\nthree\r\nfour\n';
  expect(edited(original, (text) => text.replace('two', 'TWO').replace('three', 'THREE'))).toBe(
    'one\r\nTWO\nTHREE\r\nfour\n',
  );
  expect(edited(original, (text) => text.replace('two\n', 'new\ntwo\nnewer\n'))).toBe(
    'one\r\nnew\r\ntwo\nnewer\nthree\r\nfour\n',
  );
});

test('a lone CR is no line break, and survives an edit of its line', () => {
  expect(toEditorText('a\rb\n')).toBe('a␍b\n');
  expect(edited('a\rb\n', (text) => `#${text}`)).toBe('#a\rb\n');
});

const texts = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', '\r\n', '\r') });

test('any text comes back unchanged', () => {
  fc.assert(
    fc.property(texts, (text) => edited(text, (shown) => shown) === text),
    { seed: 1, numRuns: 1000 },
  );
});

test('the draft always says what the editor shows', () => {
  const typed = fc.string({ unit: fc.constantFrom('a', 'c', '\n') });
  fc.assert(
    fc.property(texts, typed, (original, shown) => toEditorText(fromEditorText(shown, original)) === shown),
    { seed: 1, numRuns: 1000 },
  );
});
