import type { TextEdit, Fix } from '@/lib/config/diagnostic';
import { applyEdits } from '@/lib/config/edits';
import { sourceAsUtf8, type SourceFile } from '@/lib/config/source';
import type { CheckDiagnostic } from './codes';

function overlaps({ span: a }: TextEdit, { span: b }: TextEdit): boolean {
  return a.file === b.file && a.start < b.end && b.start < a.end;
}

/** The safe fixes that can be applied together. Checking again afterwards may find more. */
export function safeFixes(diagnostics: readonly CheckDiagnostic[]): Fix[] {
  const chosen: Fix[] = [];
  for (const { fixes } of diagnostics) {
    const fix = fixes?.find(({ safe }) => safe);
    const clashes = (other: Fix): boolean =>
      other.edits.some((edit) => fix?.edits.some((own) => overlaps(own, edit)));
    if (fix && !chosen.some(clashes)) chosen.push(fix);
  }
  return chosen;
}

/** The files that the fixes change, as they are afterwards. */
export function applyFixes(files: readonly SourceFile[], fixes: readonly Fix[]): SourceFile[] {
  return files.flatMap((file) => {
    const edits = fixes.flatMap((fix) => fix.edits).filter(({ span }) => span.file === file.path);
    const edited = { ...file, text: applyEdits(file.text, edits) };
    const fixed = fixes.some(({ saveAsUtf8 }) => saveAsUtf8 === file.path) ? sourceAsUtf8(edited) : edited;
    return fixed.text === file.text && fixed.encoding === file.encoding ? [] : fixed;
  });
}
