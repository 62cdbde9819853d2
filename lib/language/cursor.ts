import type { Statement } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import type { Document } from './analysis';

/** Spaces, and line breaks that do not end a directive. */
const GAP = /^(?:[ \t]|\\\r?\n|\r?\n(?=[ \t]))*$/;
const NAME_CHARACTER = /[\w-]/;

export function contains({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset <= end;
}

function statementBefore(document: Document, offset: number): Statement | undefined {
  return document.statements.findLast(({ directive }) => directive.span.start <= offset);
}

/** The directive that the cursor is in, or that text typed there would continue. */
export function statementAt(document: Document, offset: number): Statement | undefined {
  const statement = statementBefore(document, offset);
  if (!statement || contains(statement.directive.span, offset)) return statement;
  const gap = document.file.text.slice(statement.directive.span.end, offset);
  return GAP.test(document.isLdif ? gap.replace(/^:/, '') : gap) ? statement : undefined;
}

export function lineStartOf(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf('\n', offset - 1) + 1;
}

/** The run of letters, digits and hyphens around the cursor. */
export function nameAt(
  { file: { text } }: Document,
  offset: number,
): { name: string; start: number; end: number } {
  let [start, end] = [offset, offset];
  while (NAME_CHARACTER.test(text.charAt(start - 1))) start--;
  while (NAME_CHARACTER.test(text.charAt(end))) end++;
  return { name: text.slice(start, end), start, end };
}

/**
 * The database and overlay that a new line here would belong to. At the top of an included file, they are those of
 * the `include` line.
 */
export function blockAt(
  document: Document,
  offset: number,
): Pick<Statement, 'database' | 'overlay'> | undefined {
  const { includes, statements } = document.config;
  const includer = includes.find(({ file }) => file === document.file.path)?.directive;
  return statementBefore(document, offset - 1) ?? statements.find(({ directive }) => directive === includer);
}
