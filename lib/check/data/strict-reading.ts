// A dataset's reader forgives slips that slapadd and ldapadd do not. This finds them.
import type { SourceFile } from '@/lib/config/source';
import { isNamed } from '@/lib/ldap/ldif/change';
import { type SentRecord, readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';
import type { CheckDiagnostic } from '../codes';
import { refusalDiagnostic, withRemarks } from './reading';
import { lineSpan } from './record-lines';

/** No schema has such an attribute, so slapd refuses the record that it is sent in. */
function isNoAttribute(line: LdifLine): boolean {
  return line.name.includes('\r') || isNamed(line, 'dn');
}

function slipsIn(sent: SentRecord, file: SourceFile): CheckDiagnostic[] {
  if (sent.refusal) return [refusalDiagnostic(sent.refusal, file)];
  const { lines } = sent.record;
  const remarks = withRemarks(sent, file, []);
  if (remarks.length > 0 && lines.some(isNoAttribute))
    return remarks.map((remark) => ({ ...remark, severity: 'error' }));
  const padded = lines.find(({ name, start }) => file.text[start + name.length] === ' ');
  if (!padded) return remarks;
  const message = `A space stands between \`${padded.name}\` and its colon. slapadd refuses the entry for it.`;
  return [...remarks, { code: 'misread-record', severity: 'warning', message, span: lineSpan(file, padded) }];
}

/** Follows a lenient reading of the same file, record by record. */
export class StrictReading {
  private readonly records: Iterator<SentRecord, undefined>;
  private sent: SentRecord | undefined;
  private slips: CheckDiagnostic[] = [];
  private hasFailed = false;

  constructor(private readonly file: SourceFile) {
    this.records = readAsLdapmodify(file.text);
    this.advance();
  }

  /** The tools may take several entries for one record. All are then lost, and the first has the findings. */
  of({ dnLine }: LdifRecord): { findings: CheckDiagnostic[]; isLost: boolean } {
    while (this.sent && this.sent.end <= dnLine.start) this.advance();
    const { sent, slips } = this;
    if (!sent || sent.start > dnLine.start || slips.length === 0) return { findings: [], isLost: false };
    const isSkipped = sent.refusal?.outcome === 'skipped';
    // What a tool printed before an export's first DN is no fault of the entry.
    const findings = slips
      .filter(({ span }) => span.start >= dnLine.start)
      .map((slip): CheckDiagnostic => (isSkipped ? { ...slip, severity: 'error' } : slip));
    const isLost = this.hasFailed || findings.some(({ severity }) => severity === 'error');
    const unreported = this.hasFailed ? [] : findings;
    this.hasFailed = isLost;
    return { findings: unreported, isLost };
  }

  private advance(): void {
    this.sent = this.records.next().value;
    this.slips = this.sent ? slipsIn(this.sent, this.file) : [];
    this.hasFailed = false;
  }
}
