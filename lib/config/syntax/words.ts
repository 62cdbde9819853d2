import type { Span, Word } from './types';
import { sliceWord } from './word';

export interface SplitLine {
  readonly words: Word[];
  /** Where the text after the first word begins. */
  readonly restStart: number;
  /** From a quote that is never closed to the end of the line. */
  readonly unclosedQuote?: Span;
}

const SPACE = 0x20;
const TAB = 0x09;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** Splits a logical line of slapd.conf: double quotes group and vanish, and one backslash is eaten. */
export function splitConfWords(line: Word): SplitLine {
  const text = line.value;
  const words: Word[] = [];
  let restStart = text.length;
  let openQuote = -1;
  for (let index = 0; index < text.length; index++) {
    const first = text.charCodeAt(index);
    if (first === SPACE || first === TAB) continue;
    const start = index;
    let dropped: number[] | undefined;
    for (; index < text.length; index++) {
      const char = text.charCodeAt(index);
      if (char === QUOTE) {
        openQuote = openQuote < 0 ? index : -1;
        (dropped ??= []).push(index);
      } else if (char === BACKSLASH && index + 1 < text.length) {
        (dropped ??= []).push(index++);
      } else if (openQuote < 0 && (char === SPACE || char === TAB)) break;
    }
    if (words.length === 1) restStart = start;
    // `slice` drops the array's spare capacity, which would take more memory than the word.
    words.push(sliceWord(line, start, index, dropped?.slice()));
  }
  return { words, restStart, unclosedQuote: openQuote < 0 ? undefined : line.spanOf(openQuote, text.length) };
}

const isSpace = (char: string): boolean => char !== '' && ' \t\n\v\f\r'.includes(char);

/** Splits a cn=config value: there are no escapes, and a quote closes only before a space or the end. */
export function splitOlcWords(value: Word): Word[] {
  const text = value.value;
  const words: Word[] = [];
  for (let index = 0; index < text.length; index++) {
    if (isSpace(text.charAt(index))) continue;
    const start = index;
    let quoted = text[index] === '"';
    const dropped = quoted ? [index++] : [];
    let innerQuote = -1;
    let closed = false;
    for (; index < text.length && !closed && (quoted || !isSpace(text.charAt(index))); index++) {
      if (text[index] !== '"') continue;
      closed = quoted && (index + 1 === text.length || isSpace(text.charAt(index + 1)));
      if (!closed) [quoted, innerQuote] = [true, index];
    }
    if (innerQuote >= 0) dropped.push(innerQuote);
    if (closed) dropped.push(index - 1);
    words.push(sliceWord(value, start, index, dropped));
  }
  return words;
}

/** Writes a value so that slapd.conf reads it back as one word. Of `key=value`, only the value is quoted. */
export function quoteConfWord(value: string): string {
  return withQuotes(value, value.replace(/["\\]/g, '\\$&'));
}

/** Writes a value so that cn=config reads it back as one word, which is not possible for every value. */
export function quoteOlcWord(value: string): string | undefined {
  const quote = value.lastIndexOf('"');
  if (quote < 0) return withQuotes(value, value);
  // slapd removes the last inner quote, so that one is written twice.
  if (/"\s/.test(value)) return undefined;
  return `"${value.slice(0, quote)}"${value.slice(quote)}"`;
}

function withQuotes(value: string, escaped: string): string {
  const key = OPTION_KEY.exec(value)?.[0] ?? '';
  const rest = value.slice(key.length);
  const isPlain = rest !== '' && !/[\s"\\=]/.test(rest);
  return isPlain || /^=[\w]+$/.test(value) ? value : `${key}"${escaped.slice(key.length)}"`;
}

// An option's name, unless the word is itself a DN that begins with a common naming attribute.
const OPTION_KEY = /^(?!(?:cn|dc|ou|o|c|uid|uidNumber|gidNumber)=)[a-z][\w./,{}-]*=/i;
