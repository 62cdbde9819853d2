import type { Span, Word } from './types';

/** A run of characters that stands unbroken in the file: `value[from]` is at `offset`. */
export interface Segment {
  readonly from: number;
  readonly offset: number;
}

/** Text that was put together from pieces of a file, such as joined lines or an unquoted word. */
export class JoinedWord implements Word {
  readonly span: Span;

  constructor(
    readonly value: string,
    private readonly file: string,
    private readonly segments: readonly Segment[],
  ) {
    this.span = this.spanOf(0, value.length);
  }

  spanOf(start: number, end: number): Span {
    const first = this.offsetOf(start);
    return { file: this.file, start: first, end: end > start ? this.offsetOf(end - 1) + 1 : first };
  }

  /** A binary search of its own: this runs for each word, and the callback of `countLeading` would slow it down. */
  private offsetOf(index: number): number {
    let low = 0;
    for (let high = this.segments.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if ((this.segments[middle]?.from ?? 0) <= index) low = middle;
      else high = middle - 1;
    }
    const segment = this.segments[low];
    return segment ? segment.offset + index - segment.from : index;
  }
}

/** The characters `start` to `end` of a longer text, less those at the indexes in `dropped`. */
class PartOfWord implements Word {
  // Only declared, since real fields would be set twice for each of many thousand words.
  declare readonly value: string;
  declare private readonly whole: Word;
  declare private readonly start: number;
  declare private readonly end: number;
  declare private readonly dropped: readonly number[];

  constructor(value: string, whole: Word, start: number, end: number, dropped: readonly number[]) {
    this.value = value;
    this.whole = whole;
    this.start = start;
    this.end = end;
    this.dropped = dropped;
  }

  /** Computed on demand, since the spans of most words are never needed. */
  get span(): Span {
    return this.whole.spanOf(this.start, this.end);
  }

  spanOf(start: number, end: number): Span {
    if (this.value === '') return this.span;
    const last = this.value.length - 1;
    // A problem at the very end, such as a missing bracket, is shown on the last character.
    const first = Math.min(start, last);
    const final = Math.min(Math.max(end - 1, first), last);
    return this.whole.spanOf(this.indexOf(first), this.indexOf(final) + 1);
  }

  private indexOf(position: number): number {
    let index = this.start + position;
    for (const dropped of this.dropped) if (dropped <= index) index++;
    return index;
  }
}

const NOTHING_DROPPED: readonly number[] = [];

/** A part of a word that keeps its position in the file. `dropped` lists, in order, the indexes to leave out. */
export function sliceWord(
  word: Word,
  start: number,
  end = word.value.length,
  dropped = NOTHING_DROPPED,
): Word {
  if (dropped.length === 0) return new PartOfWord(word.value.slice(start, end), word, start, end, dropped);
  let value = '';
  let from = start;
  for (const index of dropped) {
    value += word.value.slice(from, index);
    from = index + 1;
  }
  return new PartOfWord(value + word.value.slice(from, end), word, start, end, dropped);
}

/** A word whose characters have no positions of their own in the file, such as a base64 value. */
export function opaqueWord(value: string, span: Span): Word {
  return { value, span, spanOf: () => span };
}

/** The non-empty parts of a word between any of the `separators`. */
export function splitWord(word: Word, separators: string): Word[] {
  const parts: Word[] = [];
  let start = 0;
  for (let index = 0; index <= word.value.length; index++) {
    if (index < word.value.length && !separators.includes(word.value.charAt(index))) continue;
    if (index > start) parts.push(sliceWord(word, start, index));
    start = index + 1;
  }
  return parts;
}

export function spanAcross(first: Span, last: Span): Span {
  return { file: first.file, start: first.start, end: last.end };
}

export function hasPrefix(word: Word, prefix: string): boolean {
  return word.value.slice(0, prefix.length).toLowerCase() === prefix.toLowerCase();
}
