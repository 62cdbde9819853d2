import { countLeading } from '@/lib/base/bisect';
import type { Location } from './model/types';
import type { SourceFile } from './source';
import type { Span } from './syntax/types';

const lineStartsByFile = new WeakMap<SourceFile, readonly number[]>();

function lineStarts(file: SourceFile): readonly number[] {
  const known = lineStartsByFile.get(file);
  if (known) return known;
  const starts = [0];
  for (let at = file.text.indexOf('\n'); at >= 0; at = file.text.indexOf('\n', at + 1)) starts.push(at + 1);
  lineStartsByFile.set(file, starts);
  return starts;
}

function positionOf(starts: readonly number[], offset: number): [line: number, column: number] {
  const line = Math.max(
    countLeading(starts, (start) => start <= offset),
    1,
  );
  return [line, offset - (starts[line - 1] ?? 0) + 1];
}

export function locateIn(file: SourceFile | undefined, span: Span): Location {
  const starts = file ? lineStarts(file) : [0];
  const [line, column] = positionOf(starts, span.start);
  const [endLine, endColumn] = positionOf(starts, span.end);
  return { file: span.file, line, column, endLine, endColumn };
}

/** The whole lines that a span touches, with the last line's break. */
export function wholeLines(text: string, { file, start, end }: Span): Span {
  const first = start === 0 ? 0 : text.lastIndexOf('\n', start - 1) + 1;
  return { file, start: first, end: text.indexOf('\n', Math.max(end - 1, start)) + 1 || text.length };
}

/** The line that a span begins in, with the indented lines that are joined to it, and without its last line break. */
export function logicalLineAt(text: string, { file, start: offset }: Span): Span {
  let { start } = wholeLines(text, { file, start: offset, end: offset });
  while (start > 1 && /[ \t]/.test(text.charAt(start))) start = text.lastIndexOf('\n', start - 2) + 1;
  const lineEnd = /\r?\n(?![ \t])/g;
  lineEnd.lastIndex = offset;
  return { file, start, end: lineEnd.exec(text)?.index ?? text.length };
}

/** Whether a span begins within another. */
export function isWithin({ file, start }: Span, outer: Span): boolean {
  return file === outer.file && outer.start <= start && start < outer.end;
}
