import type { TextEdit } from './diagnostic';
import { wholeLines } from './locate';
import { lineBreakOf } from './source';
import type { Span } from './syntax/types';

/** Applies edits to one file's text. One that overlaps an earlier one is left out. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = '';
  let done = 0;
  for (const { span, text: inserted } of edits.toSorted(
    (a, b) => a.span.start - b.span.start || a.span.end - b.span.end,
  )) {
    if (span.start < done) continue;
    result += text.slice(done, span.start) + inserted;
    done = span.end;
  }
  return result + text.slice(done);
}

export function insertion(file: string, offset: number, text: string): TextEdit {
  return { span: { file, start: offset, end: offset }, text };
}

/** Turns every line that a span touches into a comment. */
export function commentingOut(text: string, span: Span): TextEdit {
  const lines = wholeLines(text, span);
  // A final backslash would carry the comment on to the next line, which here is a comment too.
  return { span: lines, text: text.slice(lines.start, lines.end).replace(/^(?=[^\r\n])/gm, '#') };
}

/** Adds lines after the last one that a span touches, with the file's own line breaks. */
export function lineAfter(text: string, span: Span, ...lines: string[]): TextEdit {
  const { end } = wholeLines(text, span);
  const lineBreak = lineBreakOf(text);
  const opening = text[end - 1] === '\n' ? '' : lineBreak;
  return insertion(span.file, end, opening + lines.map((line) => line + lineBreak).join(''));
}
