// What ldapmodify makes of a record's text, as diagnostics.
import type { Diagnostic, Fix } from '@/lib/config/diagnostic';
import type { SourceFile } from '@/lib/config/source';
import type { LdifRefusal, SentRecord } from '@/lib/ldap/ldif/ldapmodify';
import type { FixableProblem } from '@/lib/ldap/ldif/strict-line';
import type { CheckDiagnostic } from '../codes';

const BY_OUTCOME = {
  refused: { code: 'malformed-record', severity: 'error' },
  skipped: { code: 'skipped-record', severity: 'warning' },
  unknown: { code: 'undetermined-record', severity: 'warning' },
} as const;

function placed(
  { message, start, end, fix }: FixableProblem,
  { path: file }: SourceFile,
): Omit<Diagnostic, 'code' | 'severity'> {
  const fixes: Fix[] | undefined = fix && [
    {
      title: fix.title,
      safe: fix.safe,
      edits: [{ span: { file, start: fix.start, end: fix.end }, text: fix.text }],
    },
  ];
  return { message, span: { file, start, end }, ...(fixes && { fixes }) };
}

/** An error if ldapmodify fails at the record, and a warning if it skips it or the outcome cannot be told. */
export function refusalDiagnostic(refusal: LdifRefusal, file: SourceFile): CheckDiagnostic {
  return {
    ...BY_OUTCOME[refusal.outcome],
    ...placed(refusal, file),
    ...(refusal.needsUtf8 && {
      fixes: [{ title: 'Save as plain UTF-8', safe: true, edits: [], saveAsUtf8: file.path }],
    }),
  };
}

/**
 * Joins what slapd makes of a record with the reader's remarks. A remark that explains slapd's error takes
 * its place and its result code. The others are warnings.
 */
export function withRemarks(sent: SentRecord, file: SourceFile, found: CheckDiagnostic[]): CheckDiagnostic[] {
  if (sent.refusal || sent.remarks.length === 0) return found;
  const error = found.find(({ severity }) => severity === 'error');
  const cause = error && sent.remarks.find(({ isCause }) => isCause);
  const remarks = sent.remarks.map((remark): CheckDiagnostic => ({
    code: 'misread-record',
    severity: remark === cause ? 'error' : 'warning',
    ...placed(remark, file),
    ...(remark === cause && error?.result !== undefined && { result: error.result }),
  }));
  return [...remarks, ...found.filter((each) => !cause || each !== error)];
}
