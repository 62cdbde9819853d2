// An LDIF of data without its server: an error only for what fails on every server with the standard schemas.
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import { loadConfigFromText } from '@/lib/config/load';
import type { Release } from '@/lib/config/release';
import type { SourceFile } from '@/lib/config/source';
import { closest } from '@/lib/config/suggest';
import { type NormalDn, ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Change, ChangeAttribute } from '@/lib/ldap/ldif/change';
import { type ReadRecord, type SentRecord, readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';
import { DESCRIPTION_PATTERN } from '@/lib/ldap/schema/description';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { RootWriter } from '@/lib/simulator/root-writer';
import { Unknown } from '@/lib/simulator/truth';
import type { CheckDiagnostic } from '../codes';
import { dnsOf } from './data-load';
import { failureDiagnostic } from './failure';
import { refusalDiagnostic, withRemarks } from './reading';
import { lineSpan, linesOf } from './record-lines';
import { ValueWarnings } from './value-warnings';

/** The include that is never found stands for the site's own schemas, so the simulator leaves unknown names open. */
const ANY_SERVER = `include core.schema
include cosine.schema
include inetorgperson.schema
include nis.schema
include of-the-site.schema
database mdb
suffix ""
rootdn cn=root
directory /var/lib/ldap
`;

const ASSUMED =
  'This is data, checked without its server: the schemas core, cosine, inetorgperson and nis are assumed, and so are the entries that it does not add. Give --with CONFIG for the whole check.';
const EXPORTED =
  'Only slapd can write this attribute, so ldapadd refuses each record that has one. They are checked here as an export, which slapadd loads.';

class LoadAnywhere {
  private readonly writer: RootWriter;
  private readonly warnings: ValueWarnings;
  /** The entries that are only taken to exist, with the first line that needed each. */
  private readonly assumed = new Map<NormalDn, number>();
  private readonly said = new Set<string>();
  readonly found: CheckDiagnostic[] = [];

  constructor(
    private readonly file: SourceFile,
    release: Release,
  ) {
    this.writer = new RootWriter(loadConfigFromText(ANY_SERVER, release));
    this.warnings = new ValueWarnings(this.writer.server, { knowsModules: false, knowsEntries: false });
  }

  send(sent: SentRecord): void {
    const found = sent.refusal
      ? [refusalDiagnostic(sent.refusal, this.file)]
      : withRemarks(sent, this.file, this.judge(sent));
    for (const diagnostic of found) this.found.push(diagnostic);
  }

  private warnOnce(line: LdifLine | undefined, message: string): void {
    if (!line || this.said.has(message)) return;
    this.said.add(message);
    this.found.push({
      code: 'assumed-server',
      severity: 'warning',
      message,
      span: lineSpan(this.file, line),
    });
  }

  /** Only a name that is near a standard one, or that a shipped schema or module has, is worth a word. */
  private noteUnknown(
    line: () => LdifLine | undefined,
    name: string,
    known: readonly { names: readonly string[] }[],
  ): void {
    if (this.said.has(name)) return;
    this.said.add(name);
    const meant = closest(
      name,
      known.flatMap(({ names }) => names),
    );
    const advice =
      adviceOnDefiners(name, this.writer.server.config.release) ?? (meant && `Did you mean ${meant}?`);
    if (!advice || this.said.has(advice)) return;
    this.said.add(advice);
    this.warnOnce(line(), `The standard schemas have no ${name}. ${advice}`);
  }

  /** Whether the attribute can be judged on any server. */
  private isStandard({ attribute, values }: ChangeAttribute, record: LdifRecord, isAdd: boolean): boolean {
    const { schema } = this.writer.server;
    const type = schema.describe(attribute)?.type;
    const lines = (): LdifLine[] => linesOf(record, attribute, schema);
    if (!type) {
      if (
        !DESCRIPTION_PATTERN.test(attribute) ||
        /^(?:dn|changetype|add|delete|replace|increment)$/i.test(attribute)
      )
        return true;
      if (!attribute.includes(';')) this.noteUnknown(() => lines()[0], attribute, schema.attributeTypes);
      return false;
    }
    if (type.name === 'objectClass')
      for (const name of values.map(String))
        if (!schema.objectClass(name) && DESCRIPTION_PATTERN.test(name))
          this.noteUnknown(() => lines().find(({ value }) => value === name), name, schema.objectClasses);
    if (!type.noUserModification || !isAdd) return true;
    if (!this.said.has(EXPORTED)) this.warnOnce(lines()[0], EXPORTED);
    return false;
  }

  private assume(dn: NormalDn, line: number): void {
    const { data } = this.writer;
    if (dn === ROOT_DN || data.get(dn) || data.wasRemoved(dn)) return;
    data.put({ dn, normalDn: dn, attributes: [] });
    this.assumed.set(dn, line);
  }

  private judge({ change, record, control }: ReadRecord): CheckDiagnostic[] {
    const { file, writer, assumed } = this;
    const { server, data } = writer;
    const dns = dnsOf(change, server.schema);
    const [dn, newDn] = dns;
    const { line } = record.dnLine;
    const isAdd = change.kind === 'add';
    const isStandard = (each: ChangeAttribute): boolean => this.isStandard(each, record, isAdd);
    let known: Change = change;
    if (isAdd) known = { ...change, attributes: change.attributes.filter(isStandard) };
    if (change.kind === 'modify')
      known = { ...change, modifications: change.modifications.filter(isStandard) };
    for (const each of dns) this.assume(parentDn(each), line);
    const neededOn = dn === undefined ? undefined : assumed.get(dn);
    if (dn !== undefined && isAdd) {
      if (neededOn !== undefined) {
        this.warnOnce(
          record.dnLine,
          `The record of line ${neededOn} needs this entry, and comes before it. Move this one up.`,
        );
        data.remove(dn);
        assumed.delete(dn);
      }
    } else if (dn !== undefined && (neededOn !== undefined || !(data.get(dn) || data.wasRemoved(dn))))
      server.doubt(dn, 'The file does not add it.');

    const isLeftEmpty =
      known.kind === 'add' && isAdd && known.attributes.length === 0 && change.attributes.length > 0;
    const outcome = control || isLeftEmpty ? undefined : writer.send(known);
    if (outcome && typeof outcome.result === 'number' && outcome.result !== RESULT.success)
      return [failureDiagnostic({ server, file, record, dn, isAdd }, outcome)];
    if (!outcome || outcome.result instanceof Unknown) {
      for (const each of dns) server.doubt(each, 'An earlier record may have changed it.');
      if (newDn !== undefined) this.assume(newDn, line);
    }
    return this.warnings.of(record, file, dn === undefined ? undefined : data.get(dn), isAdd);
  }
}

export function checkDataAlone(file: SourceFile, release: Release): CheckDiagnostic[] {
  const load = new LoadAnywhere(file, release);
  for (const sent of readAsLdapmodify(file.text, file.encoding)) load.send(sent);
  const span = lineSpan(file, { start: 0, end: 0 });
  return [
    { code: 'assumed-server', severity: 'info', message: ASSUMED, span },
    ...load.found.sort((a, b) => a.span.start - b.span.start),
  ];
}
