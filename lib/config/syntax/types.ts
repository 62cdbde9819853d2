/** A stretch of one file's text, in UTF-16 offsets, end exclusive. */
export interface Span {
  readonly file: string;
  readonly start: number;
  readonly end: number;
}

/** One word as slapd sees it, after lines are joined and quotes and escapes removed. */
export interface Word {
  readonly value: string;
  readonly span: Span;
  /** Where the characters `start` to `end` of `value` stand in the file. */
  spanOf(start: number, end: number): Span;
}

/** One logical line of a slapd.conf, or one value of a cn=config attribute. */
export interface Directive {
  readonly keyword: Word;
  readonly args: readonly Word[];
  /** All that follows the keyword, with its lines joined but its quotes and backslashes kept. */
  readonly rest: Word;
  readonly span: Span;
}
