// A record for cn=config, with the line of each of its parts, and the ways in which it can end.
import type { CheckDiagnostic } from '@/lib/check/codes';
import { type Fix, replacement } from '@/lib/config/diagnostic';
import { lineAfter } from '@/lib/config/edits';
import type { SourceFile } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { type Change, type Modification, isNamed, splitRecord } from '@/lib/ldap/ldif/change';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';

/** One change of a modify record, or one attribute of a new entry. */
export interface SentAttribute {
  readonly operation: Modification['operation'];
  readonly name: string;
  /** The line that names the operation, or else the first value. */
  readonly opening: LdifLine;
  readonly lines: readonly LdifLine[];
}

export class ChangeRefused extends Error {
  constructor(readonly diagnostic: CheckDiagnostic) {
    super(diagnostic.message);
  }
}

function locate(change: Change, record: LdifRecord): SentAttribute[] {
  const { body } = splitRecord(record);
  if (change.kind === 'add')
    return change.attributes.map(({ attribute: name }) => {
      const lines = body.filter((line) => isNamed(line, name.toLowerCase()));
      return { operation: 'add', name, opening: lines[0] ?? record.dnLine, lines };
    });
  if (change.kind !== 'modify') return [];
  let next = 0;
  return change.modifications.map(({ operation, attribute: name, values }) => {
    const at = body.findIndex(
      (line, position) => position >= next && isNamed(line, operation) && String(line.value) === name,
    );
    next = at + 1 + values.length;
    return { operation, name, opening: body[at] ?? record.dnLine, lines: body.slice(at + 1, next) };
  });
}

export class ConfigRequest {
  readonly attributes: readonly SentAttribute[];
  readonly warnings: CheckDiagnostic[] = [];

  constructor(
    readonly change: Change,
    readonly record: LdifRecord,
    readonly file: SourceFile,
  ) {
    this.attributes = locate(change, record);
  }

  spanOf({ start, end }: Pick<LdifLine, 'start' | 'end'>): Span {
    return { file: this.file.path, start, end };
  }

  lineNamed(name: string): LdifLine {
    return this.record.lines.find((line) => isNamed(line, name)) ?? this.record.dnLine;
  }

  refusal(result: number, line: LdifLine, message: string, fix?: Fix): ChangeRefused {
    const span = this.spanOf(line);
    return new ChangeRefused({
      ...{ code: 'refused-change', severity: 'error', result, message, span },
      ...(fix && { fixes: [fix] }),
    });
  }

  refuse(result: number, line: LdifLine, message: string, fix?: Fix): never {
    throw this.refusal(result, line, message, fix);
  }

  private doubtAbout(line: LdifLine, message: string): CheckDiagnostic {
    return { code: 'undetermined-record', severity: 'warning', message, span: this.spanOf(line) };
  }

  /** Notes what the outcome depends on. The record is then taken to succeed. */
  assume(line: LdifLine, message: string): void {
    this.warnings.push(this.doubtAbout(line, message));
  }

  /** Notes what cannot be seen from here, but is usually so. */
  note(line: LdifLine, message: string): void {
    this.warnings.push({ ...this.doubtAbout(line, message), severity: 'info' });
  }

  /** Only the server can know the outcome, so the record is neither judged nor applied. */
  giveUp(line: LdifLine, message: string): never {
    throw new ChangeRefused(this.doubtAbout(line, message));
  }

  warn(line: LdifLine, message: string): void {
    this.warnings.push({ code: 'risky-change', severity: 'warning', message, span: this.spanOf(line) });
  }

  /** slapd takes the record, but does not do what it seems to ask. */
  surprise(line: LdifLine, message: string): void {
    this.warnings.push({ code: 'unintended-change', severity: 'warning', message, span: this.spanOf(line) });
  }

  rewriting(line: LdifLine, text: string): Fix {
    return replacement(`Change to \`${text}\``, this.spanOf(line), text);
  }

  addingLine(after: LdifLine, text: string): Fix {
    return {
      title: `Add \`${text}\``,
      safe: false,
      edits: [lineAfter(this.file.text, this.spanOf(after), text)],
    };
  }

  /** Renames an attribute in the line of its operation and in those of its values. */
  renaming({ name, opening, lines }: SentAttribute, meant: string): Fix {
    const starts = [
      ...(lines.includes(opening) ? [] : [opening.valueStart]),
      ...lines.map(({ start }) => start),
    ];
    const edits = starts.map((start) => ({
      span: this.spanOf({ start, end: start + name.length }),
      text: meant,
    }));
    return { title: `Change to ${meant}`, safe: false, edits };
  }
}
