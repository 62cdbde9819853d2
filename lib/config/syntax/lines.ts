import { isMixed } from '@/lib/ldap/decode';
import { STRAY_MARK } from '@/lib/ldap/stray-bytes';
import type { SourceFile } from '../source';
import type { Span, Word } from './types';
import { JoinedWord, type Segment } from './word';

/** Physical lines that slapd joins before it looks at them. */
export interface LogicalLine {
  /** The joined text. */
  readonly text: Word;
  /** From its first character to the start of the next logical line, so the spans cover the file. */
  readonly extent: Span;
}

const INDENT = ' \t\v\f\r';

function continuesAfterBackslash(text: string): boolean {
  return text.endsWith('\\') && !text.endsWith('\\\\');
}

/** slapd reads at most this many bytes at a time, and takes the rest of a longer line for a new one. */
export const MAX_LINE_BYTES = 2047;

function byteLength(code: number, encoding: SourceFile['encoding']): number {
  if (code < 0x80 || encoding === 'windows-1252') return 1;
  return code < 0x800 || (code >= 0xd800 && code < 0xe000) ? 2 : 3;
}

/** Where the line that begins at `start` ends, its line break included. */
function nextLineStart({ text, encoding }: SourceFile, start: number, lineEnd: number): number {
  if ((lineEnd - start) * 3 <= MAX_LINE_BYTES) return lineEnd;
  let bytes = 0;
  for (let index = start; index < lineEnd; index++) {
    const isStray = text[index + 1] === STRAY_MARK && isMixed(encoding);
    bytes += isStray ? 1 : byteLength(text.charCodeAt(index), encoding);
    if (bytes > MAX_LINE_BYTES) return index;
    if (isStray) index++;
  }
  return lineEnd;
}

/** Joins lines as slapd does: before comments are removed, and never after an `include`. */
export function* joinLines(file: SourceFile): Generator<LogicalLine> {
  const { path, text } = file;
  let pieces: string[] = [];
  let segments: Segment[] = [];
  let length = 0;
  let lineStart = 0;

  const finish = (end: number): LogicalLine => {
    const line = {
      text: new JoinedWord(pieces.join(''), path, segments),
      extent: { file: path, start: lineStart, end },
    };
    pieces = [];
    segments = [];
    length = 0;
    lineStart = end;
    return line;
  };

  for (let start = 0, lineEnd = 0; start < text.length;) {
    if (start === lineEnd) lineEnd = text.indexOf('\n', start) + 1 || text.length;
    const next = nextLineStart(file, start, lineEnd);
    const lineBreak = text[next - 1] !== '\n' ? 0 : text[next - 2] === '\r' && next - 2 >= start ? 2 : 1;
    let piece = text.slice(start, next - lineBreak);
    const previous = pieces.at(-1) ?? '';
    let isInclude = false;
    if (continuesAfterBackslash(previous)) {
      pieces[pieces.length - 1] = previous.slice(0, -1);
      length--;
    } else if (piece !== '' && INDENT.includes(piece.charAt(0))) {
      piece = ` ${piece.slice(1)}`;
    } else {
      if (pieces.length > 0) yield finish(start);
      isInclude = /^include/i.test(piece);
    }
    segments.push({ from: length, offset: start });
    pieces.push(piece);
    length += piece.length;
    if (isInclude) yield finish(next);
    start = next;
  }
  if (pieces.length > 0) yield finish(text.length);
}
