import { diffArrays } from 'diff';

// An editor gives a whole file one kind of line end, and takes a lone CR for one, which slapd does not.
// So it gets line feeds and a visible sign of the same length, and the real characters are put back afterwards.
const LONE_CR_SIGN = '␍';
const MAX_EDITS_TO_TRACE = 1000;

export function toEditorText(text: string): string {
  return text.includes('\r') ? text.replaceAll('\r\n', '\n').replaceAll('\r', LONE_CR_SIGN) : text;
}

/** Splits a text into lines, each with its line break. */
export function splitLines(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

export function lineEndsOf(text: string): 'LF' | 'CRLF' | 'mixed' {
  if (!text.includes('\r\n')) return 'LF';
  return /(?<!\r)\n/.test(text) ? 'mixed' : 'CRLF';
}

/** Restores the line breaks. A new line gets that of the line it replaces, or else that of the line above. */
function restoreEachLine(
  edited: string,
  original: string,
  restore: (line: string, like?: string) => string,
): string {
  const before = splitLines(original);
  const after = splitLines(edited);
  const changes = diffArrays(before.map(toEditorText), after, { maxEditLength: MAX_EDITS_TO_TRACE });
  if (!changes) return after.map((line, index) => restore(line, before[index])).join('');
  let at = 0;
  let replaced: string[] = [];
  return changes
    .flatMap(({ added, removed, value }) => {
      if (added)
        return value.map((line, index) => restore(line, replaced[index] ?? before[Math.max(0, at - 1)]));
      const lines = before.slice(at, (at += value.length));
      replaced = removed ? lines : [];
      return removed ? [] : lines;
    })
    .join('');
}

/** The inverse of `toEditorText`, after edits: lines that were not touched keep their bytes. */
export function fromEditorText(edited: string, original: string): string {
  if (!original.includes('\r')) return edited;
  const hasLoneCr = /\r(?!\n)/.test(original);
  const restore = (text: string, like = ''): string => {
    const ended = like.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text;
    return hasLoneCr ? ended.replaceAll(LONE_CR_SIGN, '\r') : ended;
  };
  const isUniform = lineEndsOf(original) === 'CRLF' && !hasLoneCr;
  return isUniform ? restore(edited, original) : restoreEachLine(edited, original, restore);
}
