import { findMaskedText } from '@/lib/config/stand-ins';
import type { SourceFile } from '@/lib/config/source';

/**
 * Why these files must not be stored, if they hold a stand-in that a viewer gets for a secret. Lines that the
 * `stored` files already have do not count, in whichever file they now stand.
 */
export function maskedTextProblem(
  files: readonly SourceFile[],
  stored: readonly SourceFile[] = [],
): string | undefined {
  const suspects = files.filter(({ text }) => findMaskedText(text));
  if (suspects.length === 0) return undefined;
  const unmatched = new Map<string, number>();
  for (const line of stored.flatMap(({ text }) => text.split(/\r?\n/)))
    unmatched.set(line, (unmatched.get(line) ?? 0) + 1);
  const unlessStored = (line: string): string => {
    const count = unmatched.get(line) ?? 0;
    if (count === 0 || !findMaskedText(line)) return line;
    unmatched.set(line, count - 1);
    return '';
  };
  for (const { path, text } of suspects) {
    const found = findMaskedText(text.split(/\r?\n/).map(unlessStored).join('\n'));
    if (found)
      return `${path}, line ${found.line}: this is masked text from a viewer's copy, and it would replace what it hides. Put the real text there, or start from an editor's copy.`;
  }
  return undefined;
}
