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
  let low = 0;
  for (let high = starts.length - 1; low < high;) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return [low + 1, offset - (starts[low] ?? 0) + 1];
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
