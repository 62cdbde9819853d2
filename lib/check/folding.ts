// Finds the errors of an LDIF that a space too many or too few at a fold has caused, by trying the other spelling.
import { memoize } from '@/lib/base/memo';
import type { Fix, TextEdit } from '@/lib/config/diagnostic';
import { applyEdits, insertion } from '@/lib/config/edits';
import { MAX_SUGGESTIONS } from '@/lib/config/limits';
import { isWithin, logicalLineAt } from '@/lib/config/locate';
import type { SourceFile } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { CheckDiagnostic, DiagnosticCode } from './codes';

/** Each trial checks the whole text again. */
const MAX_TRIALS = 6;
const BASE64_LINE = /^[^:]*::/;
const FOLD = /\S(\r?\n )( *)(?=\S)/g;

const LOST =
  'A space is lost where this line is folded: LDIF removes the first one. Begin the line with two.';
const EXTRA = 'The fold has a space too many, which splits a word: LDIF removes only the first one.';

/** A space changes a name, and so ends any clash without being its cure. */
const CLASH_RESULTS: readonly (number | undefined)[] = [
  RESULT.attributeOrValueExists,
  RESULT.entryAlreadyExists,
];
const UNREAD_CODES: readonly DiagnosticCode[] = ['malformed-record', 'skipped-record', 'undetermined-record'];

interface Mending extends Fix {
  readonly cause: string;
}

function mendingsOf(text: string, error: Span): Mending[] {
  const { file, start, end } = logicalLineAt(text, error);
  const folds = [...text.slice(start, end).matchAll(FOLD)].map(
    ({ 1: opening = '', 2: extra = '', index }) => {
      const lineEnd = start + index + 1;
      const spaces = { file, start: lineEnd + opening.length, end: lineEnd + opening.length + extra.length };
      // The error may lie on any part of the words at the fold.
      const isNear = /^\S*$/.test(
        error.end <= lineEnd ? text.slice(error.end, lineEnd) : text.slice(spaces.end, error.start),
      );
      return { spaces, isNear, hasExtra: extra !== '' };
    },
  );
  const adding = (chosen: typeof folds): Mending => ({
    ...{ title: 'Add the missing space', safe: false, cause: LOST },
    edits: chosen.map(({ spaces }) => insertion(file, spaces.start, ' ')),
  });
  const removing = ({ spaces }: (typeof folds)[number]): Mending => ({
    ...{ title: 'Remove the extra space', safe: false, cause: EXTRA },
    edits: [{ span: spaces, text: '' }],
  });
  // Base64 holds no space, so none can be lost.
  if (BASE64_LINE.test(text.slice(start, end))) {
    const edits = folds.filter(({ hasExtra }) => hasExtra).flatMap((fold) => removing(fold).edits);
    return edits.length > 0 ? [{ title: 'Remove the extra space', safe: false, cause: EXTRA, edits }] : [];
  }
  const near = folds.filter(({ isNear }) => isNear).slice(0, 2);
  const tight = folds.filter(({ hasExtra }) => !hasExtra);
  const isWholeLine = tight.length > 1 && near.some(({ hasExtra }) => !hasExtra);
  return [
    ...(isWholeLine ? [adding(tight)] : []),
    ...near.map((fold) => (fold.hasExtra ? removing(fold) : adding([fold]))),
  ];
}

function isFault({ severity, code }: CheckDiagnostic): boolean {
  return severity === 'error' || code.startsWith('unknown-') || UNREAD_CODES.includes(code);
}

function isClash({ code, result }: CheckDiagnostic): boolean {
  return code === 'duplicate-definition' || CLASH_RESULTS.includes(result);
}

/** A record reports only its first error, so mending one line may bring to light a later line's own. */
function isUncovered(found: CheckDiagnostic, mended: Span, text: string): boolean {
  const { code, span } = found;
  if (span.file !== mended.file || span.start < mended.end || UNREAD_CODES.includes(code)) return false;
  const mayFollow = code.startsWith('unknown-') || isClash(found);
  return !mayFollow || mendingsOf(text, span).length > 0;
}

/** `recheck` gives the findings with one file's text changed, those of unreadable records included. */
export function withFoldingCauses(
  findings: readonly CheckDiagnostic[],
  files: readonly SourceFile[],
  recheck: (changed: SourceFile) => readonly CheckDiagnostic[],
): CheckDiagnostic[] {
  let trials = 0;
  const untried = memoize(recheck);
  const clears = (file: SourceFile, error: Span, edits: readonly TextEdit[]): boolean => {
    if (trials++ >= MAX_TRIALS) return false;
    const text = applyEdits(file.text, edits);
    const line = logicalLineAt(text, logicalLineAt(file.text, error));
    const left = recheck({ ...file, text }).filter(isFault);
    if (left.some(({ span }) => isWithin(span, line))) return false;
    const growth = text.length - file.text.length;
    const wasThere = ({ code, span }: CheckDiagnostic): boolean => {
      const start = span.file === file.path && span.start >= line.end ? span.start - growth : span.start;
      return untried(file).some(
        (old) => old.code === code && old.span.file === span.file && old.span.start === start,
      );
    };
    return left.every((found) => isUncovered(found, line, text) || wasThere(found));
  };
  // In a piece, a name that two words have formed is only a warning.
  const faults = [
    ...findings.filter(({ severity }) => severity === 'error'),
    ...findings.filter(
      ({ severity, code }) => severity !== 'error' && /^unknown-(attribute|class)$/.test(code),
    ),
  ];
  let result = [...findings];
  for (const found of faults.slice(0, MAX_SUGGESTIONS)) {
    const file = files.find(({ path }) => path === found.span.file);
    if (!file || trials >= MAX_TRIALS || !result.includes(found) || isClash(found)) continue;
    const mending = mendingsOf(file.text, found.span).find(({ edits }) => clears(file, found.span, edits));
    if (!mending) continue;
    const { cause, ...fix } = mending;
    const line = logicalLineAt(file.text, found.span);
    result = [
      ...result.filter(
        (other) => !(isWithin(other.span, line) && (faults.includes(other) || other.code === 'folded-line')),
      ),
      { ...found, message: `${cause} ${found.message}`, fixes: [fix] },
    ];
  }
  return result;
}
