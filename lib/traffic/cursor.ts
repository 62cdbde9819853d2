// Reads words and numbers in place, as bytes. Doing that on strings would take most of the time of a large log.

/** A text with one byte for each of its characters. All that are not ASCII have the high bit set. */
export interface Piece {
  readonly text: string;
  readonly codes: Uint8Array;
}

const [ZERO, NINE, POINT] = [0x30, 0x39, 0x2e];

export function codesOf(text: string): Uint8Array {
  const codes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) codes[at] = Math.min(text.charCodeAt(at), 0xff);
  return codes;
}

export function pieceOf(text: string): Piece {
  return { text, codes: codesOf(text) };
}

export function hasCodesAt(codes: Uint8Array, at: number, word: Uint8Array): boolean {
  const { length } = word;
  if (at + length > codes.length) return false;
  for (let index = 0; index < length; index++) if (codes[at + index] !== word[index]) return false;
  return true;
}

export class Cursor {
  constructor(
    private readonly codes: Uint8Array,
    public at: number,
    readonly end: number,
  ) {}

  /** Moves past the word, if it comes next. */
  skip(word: Uint8Array): boolean {
    const { codes, at } = this;
    const isNext = codes[at] === word[0] && hasCodesAt(codes, at, word);
    if (isNext) this.at += word.length;
    return isNext;
  }

  skipCode(code: number): boolean {
    const isNext = this.codes[this.at] === code;
    if (isNext) this.at++;
    return isNext;
  }

  /** Moves past the next place where the word stands, if there is one. */
  seek(word: Uint8Array): boolean {
    const { codes, end } = this;
    const first = word[0];
    for (let { at } = this; at < end; at++) {
      if (codes[at] !== first || !hasCodesAt(codes, at, word)) continue;
      this.at = at + word.length;
      return true;
    }
    return false;
  }

  /** -1 if no digit comes next. */
  integer(): number {
    const { codes, at: start, end } = this;
    let value = 0;
    let at = start;
    for (; at < end; at++) {
      const code = codes[at] ?? 0;
      if (code < ZERO || code > NINE) break;
      value = value * 10 + code - ZERO;
    }
    this.at = at;
    return at === start ? -1 : value;
  }

  decimal(): number {
    const whole = this.integer();
    if (this.at === this.end || this.codes[this.at] !== POINT) return whole;
    const start = ++this.at;
    const fraction = Math.max(this.integer(), 0);
    let scale = 1;
    for (let digit = start; digit < this.at; digit++) scale *= 10;
    return whole + fraction / scale;
  }
}
