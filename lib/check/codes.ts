// The codes of the loader and of the lints together.
import { type CodeDescription, LOADER_CODES, type LoaderCode } from '@/lib/config/codes';
import type { Diagnostic } from '@/lib/config/diagnostic';
import { RECORD_CODES, type RecordCode } from './data/codes';
import { LINTS } from './rules/all';

export type DiagnosticCode = LoaderCode | RecordCode | (typeof LINTS)[number]['code'];

/** A diagnostic of the loader or of a lint. */
export type CheckDiagnostic = Diagnostic<DiagnosticCode>;

export const CODES = {
  ...LOADER_CODES,
  ...RECORD_CODES,
  ...Object.fromEntries(LINTS.map((lint) => [lint.code, lint])),
} as Readonly<Record<DiagnosticCode, CodeDescription>>;
