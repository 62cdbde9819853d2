// What the lines around a tool's error say of its request: the command, the identity, the record and the entry.
import type { RequestKind } from '@/lib/traffic/digest-schema';
import type { PastedLine } from './lines';
import { isOrdinary } from './ordinary';
import type { Report } from './reports';

const ANNOUNCEMENT = /(adding new|modifying rdn of|modifying|deleting) entry "([^"]*)"/;
const ANNOUNCED: Readonly<Record<string, RequestKind>> = {
  'adding new': 'add',
  modifying: 'modify',
  'modifying rdn of': 'rename',
  deleting: 'delete',
};
const COMMAND = /(?<![\w-])ldap(?:add|modify|search|delete|whoami|passwd|modrdn|compare) {1,9}-/;
const RECORD_LINE = /(?:^|\s)(dn|objectClass|add|replace|delete|changetype): {0,9}([^\s:].*)$/i;
const ANSIBLE_DN = /"dn": "([^"]*)"/;
const SASL_NAME = /SASL username: (\S+=.*)/;
/** How far Ansible's other fields may stand between an error and the tool's standard output. */
const MAX_LINES_TO_OUTPUT = 12;

function optionIn(command: string, letter: string): string | undefined {
  const value = new RegExp(` -[A-Za-z]{0,3}?${letter} {0,9}(?:"([^"]*)"|'([^']*)'|(\\S+=\\S+))`).exec(
    command,
  );
  const dn = value?.slice(1).find((each) => each !== undefined);
  // A variable of the shell was not expanded when the command was pasted.
  return dn?.includes('$') ? undefined : dn;
}

export class Surroundings {
  private as: string | undefined;
  private base: string | undefined;
  private record: { dn: string; attributes: string[]; classes: string[] } | undefined;

  constructor(private readonly lines: readonly PastedLine[]) {}

  /** Whether the line is one of those that describe a request. */
  take(text: string): boolean {
    if (COMMAND.test(text)) {
      const isAnonymous = / -x\b/.test(text) && !/ -[A-Za-z]{0,3}D|\\$/.test(text);
      this.as = isAnonymous ? '' : optionIn(text, 'D');
      this.base = optionIn(text, 'b');
      return true;
    }
    this.as = SASL_NAME.exec(text)?.[1] ?? this.as;
    const [, name = '', value = ''] = RECORD_LINE.exec(text) ?? [];
    if (/^dn$/i.test(name)) this.record = { dn: value, attributes: [], classes: [] };
    // An error's own words, such as "objectClass: value #1 invalid", look like such a line too.
    else if (!this.record || !/^[\w;-]+$/.test(value)) return ANNOUNCEMENT.test(text);
    else if (/^objectClass$/i.test(name)) this.record.classes.push(value);
    else if (!/^changetype$/i.test(name)) this.record.attributes.push(value);
    return true;
  }

  /** Adds to the report of the lines from `start` to `end`. What was taken so far is then used up. */
  complete(report: Report, start: number, end: number): Report {
    const { as, base, record } = this;
    this.as = this.base = this.record = undefined;
    if (report.operation === 'bind') return { ...report, dn: as || undefined };
    if (report.operation === 'extended') return report;
    if (report.operation === 'search') return { ...report, as, dn: report.dn ?? base };
    const announced = this.announced(start, end, report.operation);
    const dn = announced?.dn ?? report.dn ?? ANSIBLE_DN.exec(report.text)?.[1] ?? record?.dn;
    return {
      ...report,
      ...(record?.dn === dn && record),
      as,
      dn,
      operation: report.operation ?? announced?.operation,
    };
  }

  /** A terminal shows the entry just before its error. In a pipe all entries come after it, the failed one last. */
  private announced(
    start: number,
    end: number,
    operation: RequestKind | undefined,
  ): { dn: string; operation: RequestKind | undefined } | undefined {
    const read = (at: number): RegExpExecArray | null => ANNOUNCEMENT.exec(this.lines[at]?.text ?? '');
    const isBlank = (at: number): boolean => /^$|[|:]$/.test(this.lines[at]?.text ?? 'end');
    const isSameLine = (at: number): boolean => this.lines[at]?.number === this.lines[start]?.number;
    let last: RegExpExecArray | null = null;
    for (let at = end; at < this.lines.length; at++) {
      const isSkipped = isSameLine(at) || isOrdinary(this.lines[at]?.text ?? '') || isBlank(at);
      if (read(at)) last = read(at);
      else if (last ? !isBlank(at) : !isSkipped || at > end + MAX_LINES_TO_OUTPUT) break;
    }
    const [, verb = '', dn] = read(start - 1) ?? last ?? (isBlank(start - 1) ? read(start - 2) : null) ?? [];
    const fits = dn !== undefined && (operation === undefined || operation === ANNOUNCED[verb]);
    return fits ? { dn, operation: ANNOUNCED[verb] } : undefined;
  }
}
