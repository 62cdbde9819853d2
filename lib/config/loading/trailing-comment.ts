import type { Diagnostic, Fix } from '../diagnostic';
import { insertion } from '../edits';
import { wholeLines } from '../locate';
import { lineBreakOf } from '../source';
import type { Directive } from '../syntax/types';

/** Replaces the errors that a `#` comment among the arguments caused with one that names the comment. */
export function explainTrailingComment(
  text: string,
  { args, span }: Directive,
  found: readonly Diagnostic[],
): Diagnostic[] {
  const hash = args.find((word) => text[word.span.start] === '#')?.span;
  if (!hash) return [...found];
  const caused = found.filter(
    ({ span: { start }, severity, code }) =>
      start >= hash.start && (severity === 'error' || code === 'extra-argument'),
  );
  if (!caused[0]) return [...found];
  const line = wholeLines(text, { ...hash, end: hash.start });
  const comment = text.slice(hash.start, line.end).trimEnd();
  const before = text.slice(line.start, hash.start).trimEnd();
  const removed = before
    ? { ...line, start: line.start + before.length, end: hash.start + comment.length }
    : line;
  const edits = [
    insertion(span.file, wholeLines(text, span).start, comment + lineBreakOf(text)),
    { span: removed, text: '' },
  ];
  // A comment above an indented directive, or one that ends in a backslash, would swallow it.
  const isMovable = wholeLines(text, span).start === span.start && !comment.endsWith('\\');
  const fixes: Fix[] = isMovable
    ? [{ title: 'Move the comment above the directive', safe: true, edits }]
    : [];
  const message = 'slapd reads this as arguments: a comment must begin in the first column.';
  const explanation = {
    ...caused[0],
    code: 'trailing-comment' as const,
    span: { ...hash, end: hash.start + comment.length },
    message,
    fixes,
  };
  return [...found.filter((diagnostic) => !caused.includes(diagnostic)), explanation];
}
