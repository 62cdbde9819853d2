import { fromBase64, type Value } from '../value';

export interface LdifProblem {
  readonly message: string;
  /** Counts from 1. */
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

/** One `name: value`, with its continuation lines joined. The `-` of a modify record has the name `-`. */
export interface LdifLine {
  readonly name: string;
  readonly value: Value;
  readonly isBase64: boolean;
  readonly line: number;
  readonly start: number;
  readonly valueStart: number;
  readonly end: number;
}

export interface LdifRecord {
  readonly dn: string;
  readonly dnLine: LdifLine;
  /** All that follows the DN, `changetype` included. */
  readonly lines: readonly LdifLine[];
  readonly end: number;
}

export interface LdifListener {
  readonly problem: (problem: LdifProblem) => void;
  /** ldapsearch noted that the search ended early, so entries are missing. */
  readonly cutOff?: (problem: LdifProblem) => void;
  /** A line that is left out because its record has no usable DN. */
  readonly skipped?: (line: Omit<LdifProblem, 'message'>) => void;
}

export interface LogicalLine {
  readonly content: string;
  readonly line: number;
  readonly start: number;
  readonly end: number;
}

const SPACE = 32;
const CARRIAGE_RETURN = 13;
/** What ldapsearch, slapcat and ldbmcat write between entries. */
export const TOOL_OUTPUT =
  /^(?:(?:version|search|result|ref|control|pagedresults|matchedDN|text|sortResult|vlvResult|Additional information|Matched DN):|SASL[ /]|Press |Estimate entries|\d+$)/i;
const FAILED_SEARCH = /^(?:(?:# )?result: (?!0 )|(?:Size|Time|Administrative) limit exceeded)/;
const PASSWORD_PROMPT = /^Enter LDAP Password: */;

/** Joins folded lines. */
export class LineScanner {
  private at = 0;
  private line = 1;

  constructor(private readonly text: string) {}

  next(): LogicalLine | undefined {
    const { text, line, at: start } = this;
    if (start >= text.length) return undefined;
    let end = this.advance();
    let content = text.slice(start, end);
    while (content !== '' && text.charCodeAt(this.at) === SPACE) {
      const from = this.at + 1;
      end = this.advance();
      content += text.slice(from, end);
    }
    return { content, line, start, end };
  }

  /** Moves to the next physical line, and returns where this one ends. */
  private advance(): number {
    const from = this.at;
    const feed = this.text.indexOf('\n', from);
    let end = feed < 0 ? this.text.length : feed;
    this.at = end + 1;
    this.line++;
    while (end > from && this.text.charCodeAt(end - 1) === CARRIAGE_RETURN) end--;
    return end;
  }
}

/**
 * Returns the reason if the line is malformed. It never quotes the value, which may be a password.
 * Where `likelyName` is right, that very string is used: its hash is known, which speeds up every look-up.
 */
function splitLine(
  { content, line, start, end }: LogicalLine,
  text: string,
  likelyName = '',
): LdifLine | string {
  const colon = content.indexOf(':');
  if (colon <= 0) {
    if (content.trimEnd() === '-')
      return { name: '-', value: '', isBase64: false, line, start, valueStart: end, end };
    return 'Expected `name: value`. A line that continues the one above starts with one space.';
  }
  const isLikely = colon === likelyName.length && content.startsWith(likelyName);
  const name = isLikely ? likelyName : content.slice(0, colon).trimEnd();
  if (name === '') return 'This line has no name before its colon.';
  const marker = content[colon + 1];
  if (marker === '<')
    return `The value of \`${name}\` is a link (\`:<\`), which is never read. Put the value in the file.`;
  const isBase64 = marker === ':';
  let from = colon + (isBase64 ? 2 : 1);
  while (content[from] === ' ' || content[from] === '\t') from++;
  const value = isBase64 ? fromBase64(content.slice(from).trimEnd()) : content.slice(from);
  if (value === undefined) return `The value of \`${name}\` follows \`::\` but is not valid base64.`;
  const valueStart = end - start === content.length ? start + from : skipUnfolded(text, start, from);
  return { name, value, isBase64, line, start, valueStart, end };
}

function skipFolds(text: string, from: number): number {
  let at = from;
  while (text.startsWith('\n ', at) || text.startsWith('\r\n ', at)) at += text[at] === '\r' ? 3 : 2;
  return at;
}

export function skipUnfolded(text: string, from: number, count: number): number {
  let at = from;
  for (let step = 0; step < count; step++) at = skipFolds(text, at + 1);
  return at;
}

/** For each character of a text value, and for its end, the offset in the file. Base64 maps to its start. */
export function valueOffsets(text: string, line: LdifLine): number[] {
  const offsets: number[] = [];
  for (let at = line.valueStart; offsets.length < line.value.length;) {
    offsets.push(at);
    if (!line.isBase64) at = skipFolds(text, at + 1);
  }
  return [...offsets, line.end];
}

export function problemAt({ line, start, end }: Omit<LdifProblem, 'message'>, message: string): LdifProblem {
  return { message, line, start, end };
}

/** Reads a line outside any record, and returns it if it opens one. */
function readOpening(logical: LogicalLine, text: string, listener: LdifListener): LdifLine | 'skip' | 'bad' {
  const content = logical.content.replace(PASSWORD_PROMPT, '');
  if (FAILED_SEARCH.test(content)) {
    listener.cutOff?.(
      problemAt(
        logical,
        `The search that wrote this file ended early (${content}), so entries may be missing.`,
      ),
    );
    return 'skip';
  }
  if (content.startsWith('#') || content.trim() === '') return 'skip';
  if (!/^dn *:/i.test(content)) {
    if (TOOL_OUTPUT.test(content)) return 'skip';
    listener.problem(
      problemAt(
        logical,
        'Expected `dn:` here. An LDIF entry starts with its DN and has no blank line inside.',
      ),
    );
    return 'bad';
  }
  const line = splitLine(
    { ...logical, content, start: logical.start + logical.content.length - content.length },
    text,
  );
  if (typeof line !== 'string' && typeof line.value === 'string') return line;
  listener.problem(problemAt(logical, typeof line === 'string' ? line : 'The DN is not valid UTF-8.'));
  return 'bad';
}

function isDnLine({ name }: LdifLine): boolean {
  return name.length === 2 && name.toLowerCase() === 'dn';
}

function toRecord(dnLine: LdifLine, lines: LdifLine[]): LdifRecord {
  return { dn: String(dnLine.value), dnLine, lines, end: (lines.at(-1) ?? dnLine).end };
}

/** Reads records one by one. A malformed line is reported and left out; reading goes on. */
export function* readLdif(text: string, listener: LdifListener): Generator<LdifRecord> {
  const scanner = new LineScanner(text);
  let open: LdifLine | 'skip' | 'bad' = 'skip';
  let lines: LdifLine[] = [];
  let linesBefore: LdifLine[] = [];
  let previousEnd = 0;
  for (let logical = scanner.next(); logical; previousEnd = logical.end, logical = scanner.next()) {
    const { content } = logical;
    if (content === '' || (content.charCodeAt(0) <= SPACE && content.trim() === '')) {
      if (typeof open !== 'string') yield toRecord(open, lines);
      open = 'skip';
    } else if (open === 'skip') {
      open = readOpening(logical, text, listener);
      if (lines.length > 0) linesBefore = lines;
      lines = [];
    } else if (open === 'bad') listener.skipped?.(logical);
    else if (!content.startsWith('#')) {
      const line = splitLine(logical, text, linesBefore[lines.length]?.name);
      if (typeof line === 'string') listener.problem(problemAt(logical, line));
      else if (!isDnLine(line)) lines.push(line);
      else {
        const followsSpaces = text.slice(text.lastIndexOf('\n', previousEnd - 1), previousEnd).trim() === '';
        if (!followsSpaces)
          listener.problem(problemAt(logical, 'A blank line must stand before this `dn:`.'));
        yield toRecord(open, lines);
        open = readOpening(logical, text, listener);
        lines = [];
      }
    }
  }
  if (typeof open !== 'string') yield toRecord(open, lines);
}

export function parseLdif(text: string): { records: LdifRecord[]; problems: LdifProblem[] } {
  const problems: LdifProblem[] = [];
  return { records: [...readLdif(text, { problem: (problem) => problems.push(problem) })], problems };
}
