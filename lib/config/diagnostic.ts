import type { LoaderCode } from './codes';
import type { Span } from './syntax/types';

/** An error means that slapd of the target release refuses the text. Nothing else is an error. */
export type Severity = 'error' | 'warning' | 'info';

export interface TextEdit {
  readonly span: Span;
  readonly text: string;
}

export interface Fix {
  readonly title: string;
  /** A safe fix needs no judgement, so `check --fix` applies it. */
  readonly safe: boolean;
  readonly edits: readonly TextEdit[];
  /** The path of a file that the fix saves as plain UTF-8. */
  readonly saveAsUtf8?: string;
}

interface RelatedPlace {
  readonly span: Span;
  readonly message: string;
}

/** By default a problem that the loader finds. lib/check adds the codes of its lints. */
export interface Diagnostic<Code extends string = LoaderCode> {
  readonly code: Code;
  readonly severity: Severity;
  readonly message: string;
  readonly span: Span;
  /** The LDAP result code with which slapd refuses the record. */
  readonly result?: number;
  readonly fixes?: readonly Fix[];
  readonly related?: readonly RelatedPlace[];
}

export function replacement(title: string, span: Span, text: string, safe = false): Fix {
  return { title, safe, edits: [{ span, text }] };
}
