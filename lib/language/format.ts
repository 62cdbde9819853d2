import { entriesNamed } from '@/lib/config/catalog/catalog';
import type { DirectiveName } from '@/lib/config/catalog/names';
import { lineBreakOf, type SourceFile } from '@/lib/config/source';
import { parseConf, type ConfLine } from '@/lib/config/syntax/conf-parser';
import type { Directive } from '@/lib/config/syntax/types';

const INDENT = '  ';

/** What slapd reads from a text, and its comments. Formatting must leave this unchanged. */
function contentOf(file: SourceFile): string {
  const lines = parseConf(file).lines.filter(({ kind }) => kind !== 'blank');
  return JSON.stringify(
    lines.map((line) =>
      line.kind === 'directive'
        ? [line.directive.keyword, ...line.directive.args].map(({ value }) => value)
        : line.text.value,
    ),
  );
}

/** Keeps each word as it was written, and the author's line breaks; each `by` clause gets its own line. */
function layOut({ keyword, args }: Directive, text: string, lineEnd: string): string {
  const isAccess = keyword.value.toLowerCase() === ('access' satisfies DirectiveName);
  let result = text.slice(keyword.span.start, keyword.span.end);
  let previousEnd = keyword.span.end;
  let isInQuotes = false;
  for (const { value, span } of args) {
    const gap = text.slice(previousEnd, span.start);
    const isClause = isAccess && /^by$/i.test(value);
    // A schema's 'quoted text' is not split into words, so its spaces are content.
    if (isInQuotes && !isAccess) result += gap;
    else if (isClause) result += lineEnd + INDENT;
    else result += gap.includes('\n') ? lineEnd + INDENT.repeat(isAccess ? 2 : 1) : ' ';
    const word = text.slice(span.start, (previousEnd = span.end));
    if (word.split("'").length % 2 === 0) isInQuotes = !isInQuotes;
    result += word;
  }
  return result + lineEnd;
}

function formatLine(line: ConfLine, file: SourceFile, lineEnd: string): string {
  const original = file.text.slice(line.extent.start, line.extent.end);
  if (line.kind !== 'directive' || line.unclosedQuote) return original;
  // An unknown module may read the spaces of its own directives.
  if (entriesNamed(line.directive.keyword.value).length === 0) return original;
  const formatted = layOut(line.directive, file.text, lineEnd);
  return contentOf({ ...file, text: formatted }) === contentOf({ ...file, text: original })
    ? formatted
    : original;
}

/** Inserts a blank line before a database, above the comments that introduce it. */
function separateDatabase(pieces: { kind: ConfLine['kind']; text: string }[], lineEnd: string): void {
  const above = pieces.findLastIndex(({ kind }) => kind !== 'comment');
  if (pieces[above]?.kind === 'directive') pieces.splice(above + 1, 0, { kind: 'blank', text: lineEnd });
}

/** Lays out a slapd.conf evenly. Comments, the order of lines and every word stay as they are. */
export function formatConf(file: SourceFile): string {
  const lineEnd = lineBreakOf(file.text);
  const pieces: { kind: ConfLine['kind']; text: string }[] = [];
  for (const line of parseConf(file).lines) {
    if (line.kind === 'blank' && (pieces.at(-1)?.kind ?? 'blank') === 'blank') continue;
    if (line.kind === 'directive' && /^database$/i.test(line.directive.keyword.value))
      separateDatabase(pieces, lineEnd);
    pieces.push({ kind: line.kind, text: formatLine(line, file, lineEnd) });
  }
  if (pieces.at(-1)?.kind === 'blank') pieces.pop();
  const text = pieces.map((piece) => piece.text).join('');
  // Some oddities, such as a line so long that slapd cuts it, affect several lines, so the whole text is compared too.
  return contentOf({ ...file, text }) === contentOf(file) ? text : file.text;
}
