import {
  CodeActionKind,
  DiagnosticSeverity,
  type CodeAction,
  type Diagnostic as LspDiagnostic,
  type TextEdit,
} from 'vscode-languageserver-types';
import type { CheckDiagnostic, DiagnosticCode } from '@/lib/check/codes';
import { silencingFix } from '@/lib/check/silence';
import type { Fix } from '@/lib/config/diagnostic';
import type { Analysis, Document } from './analysis';
import { SAVE_AS_UTF8 } from './commands';

/** More than anybody reads, and few enough to draw at each keystroke. */
const MAX_PROBLEMS = 1000;
const SEVERITIES = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export interface Problem extends LspDiagnostic {
  readonly uri: string;
  readonly message: string;
  readonly code: DiagnosticCode | 'invalid-expectation' | 'broken-expectation' | 'undetermined-expectation';
  readonly severity: DiagnosticSeverity;
  readonly fixes: readonly CodeAction[];
}

export interface Problems {
  /** Errors come first. */
  readonly list: readonly Problem[];
  readonly total: number;
  readonly errors: number;
  readonly warnings: number;
}

function toAction(analysis: Analysis, { title, safe, edits, saveAsUtf8 }: Fix): CodeAction {
  const changes = new Map<string, TextEdit[]>();
  for (const { span, text } of edits) {
    const { uri, range } = analysis.locationOf(span);
    changes.set(uri, [...(changes.get(uri) ?? []), { range, newText: text }]);
  }
  const command = saveAsUtf8 ? { title, command: SAVE_AS_UTF8, arguments: [saveAsUtf8] } : undefined;
  return {
    title,
    kind: CodeActionKind.QuickFix,
    isPreferred: safe,
    edit: { changes: Object.fromEntries(changes) },
    command,
  };
}

function toProblem(
  analysis: Analysis,
  { code, severity, message, span, fixes = [], related }: CheckDiagnostic,
): Problem {
  return {
    ...analysis.locationOf(span),
    code,
    message,
    severity: SEVERITIES[severity],
    relatedInformation: related?.map((place) => ({
      message: place.message,
      location: analysis.locationOf(place.span),
    })),
    fixes: fixes.map((fix) => toAction(analysis, fix)),
  };
}

export function listProblems(analysis: Analysis): Problems {
  const all = analysis.diagnostics.toSorted((a, b) => SEVERITIES[a.severity] - SEVERITIES[b.severity]);
  return {
    list: all.slice(0, MAX_PROBLEMS).map((diagnostic) => toProblem(analysis, diagnostic)),
    total: all.length,
    errors: all.filter(({ severity }) => severity === 'error').length,
    warnings: all.filter(({ severity }) => severity === 'warning').length,
  };
}

/** The fixes of the problems that touch a stretch of the text, and for warnings the comment that silences them. */
export function quickFixes({ analysis, file }: Document, start: number, end: number): CodeAction[] {
  return analysis.diagnostics
    .filter(({ span }) => span.file === file.path && span.start <= end && start <= span.end)
    .slice(0, MAX_PROBLEMS)
    .flatMap((diagnostic) =>
      [...(diagnostic.fixes ?? []), silencingFix(analysis.config, diagnostic) ?? []].flat(),
    )
    .map((fix) => toAction(analysis, fix));
}
