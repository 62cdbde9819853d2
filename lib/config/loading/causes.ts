// Names what in the text of a line has most likely caused its error.
import type { Diagnostic } from '../diagnostic';
import { MAX_SUGGESTIONS } from '../limits';
import { logicalLineAt } from '../locate';
import type { SourceFile } from '../source';
import { type Placeholder, likelyPlaceholdersIn, placeholdersIn } from '../syntax/placeholders';

/** These have their cause already. */
const EXPLAINED: readonly Diagnostic['code'][] = [
  'trailing-comment',
  'file-encoding',
  'over-limit',
  'duplicate-definition',
  'wrong-section',
  'unknown-entry',
];
const DEFINITION = /^(olc)?(attributetypes?|objectclass(es)?|ditcontentrules?|ldapsyntax(es)?)\b.*\(/is;
const BEFORE_SECRET = /^\S*(pw|passw|secret|key)\S*\s|cred\w*=("[^"]*|\S*)$/i;
const MAX_LINE_LENGTH = 10_000;

/** `start` and `end` are those of the error within its line. */
interface ErrorInLine {
  readonly error: Diagnostic;
  readonly line: string;
  readonly start: number;
  readonly end: number;
}

function placeholderCause({ error, line, start, end }: ErrorInLine): string | undefined {
  const isDefinition = DEFINITION.test(line);
  const touches = (found: Placeholder): boolean => found.start <= end && start <= found.end;
  const isDn = error.code === 'invalid-dn';
  const clear = placeholdersIn(line, isDefinition);
  const likely = error.fixes || isDefinition ? [] : likelyPlaceholdersIn(line, isDn);
  // One with spaces shifts all the arguments after it.
  const found =
    [...clear, ...likely].find(touches) ??
    clear.find(({ text, start: at }) => at < start && text.includes(' '));
  if (!found) return undefined;
  const mayBeSecret = found.start === 0 || BEFORE_SECRET.test(line.slice(0, found.start));
  return `${mayBeSecret ? 'This' : found.text} looks like a placeholder that was never filled in.`;
}

function invisibleCause({ line, start, end }: ErrorInLine): string | undefined {
  const near = line.slice(Math.max(0, start - 1), end + 1);
  if (/[\u00a0\u2007\u202f]/.test(near))
    return 'This holds a no-break space, as web pages have. Type a plain one.';
  return /[\u00ad\u200b-\u200f\u2060\ufeff]/.test(near)
    ? 'This holds an invisible character. Type it anew.'
    : undefined;
}

function quoteCause({ error, line, end }: ErrorInLine): string | undefined {
  const before = line.slice(0, end + 1);
  if (/(^|[\s=])[“”„‘’]/.test(before) && !/DESC\s+'/.test(before))
    return 'This line has typographic quotes, which slapd takes for letters. Type plain ones.';
  if (DEFINITION.test(line))
    return line.split("'").length % 2 === 0
      ? 'A single quote is never closed, or is an apostrophe, which is written \\27.'
      : undefined;
  if (error.code === 'unclosed-quote') return undefined;
  if (before.includes('"') && line.replace(/\\./g, '').split('"').length % 2 === 0)
    return 'A double quote is never closed.';
  return /[\s=]'\w+=/.test(line) ? 'Single quotes do not quote: use double ones.' : undefined;
}

/** The diagnostics, with a cause in front of each error that has one. */
export function withCauses(
  diagnostics: readonly Diagnostic[],
  files: ReadonlyMap<string, SourceFile>,
): Diagnostic[] {
  return diagnostics.map((error, index) => {
    const text = files.get(error.span.file)?.text;
    if (!text || index >= MAX_SUGGESTIONS || error.severity !== 'error' || EXPLAINED.includes(error.code))
      return error;
    const { start, end } = logicalLineAt(text, error.span);
    if (end - start > MAX_LINE_LENGTH) return error;
    const place = {
      error,
      line: text.slice(start, end),
      start: error.span.start - start,
      end: error.span.end - start,
    };
    const cause = invisibleCause(place) ?? placeholderCause(place) ?? quoteCause(place);
    return cause ? { ...error, message: `${cause} ${error.message}` } : error;
  });
}
