// Judges records as `ldapmodify -a -c` sends them to a server. Every rule is the simulator's.
import type { Config } from '@/lib/config/model/types';
import type { SourceFile } from '@/lib/config/source';
import { Dataset } from '@/lib/ldap/dataset/dataset';
import { withoutBom } from '@/lib/ldap/decode';
import { type NormalDn, childDn, dnForms, normalizeDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, createAttribute } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import { type ReadRecord, type SentRecord, readAsLdapmodify } from '@/lib/ldap/ldif/ldapmodify';
import type { Schema } from '@/lib/ldap/schema/schema';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { RootWriter } from '@/lib/simulator/root-writer';
import { computedValuesIn, withoutComputedValues } from '@/lib/simulator/stored/stored-dataset';
import { Unknown } from '@/lib/simulator/truth';
import type { CheckDiagnostic } from '../codes';
import { failureDiagnostic, undetermined } from './failure';
import { refusalDiagnostic, withRemarks } from './reading';
import { ValueWarnings } from './value-warnings';

const KNOWS_ALL = { knowsModules: true, knowsEntries: true };

/** Undefined if it is no DN at all. */
export function looseDn(text: string, schema: Schema): NormalDn | undefined {
  const strict = dnForms(text, schema);
  const dn = strict.ok ? strict : dnForms(text, schema, { allowUnknown: true });
  return dn.ok ? dn.value.normal : undefined;
}

/** The DNs that a change writes: that of its entry, and the new one of a rename. */
export function dnsOf(change: Change, schema: Schema): NormalDn[] {
  const dn = looseDn(change.dn, schema);
  if (dn === undefined) return [];
  if (change.kind !== 'modrdn') return [dn];
  const renamed = normalizeDn(childDn(change.newRdn, change.newSuperior ?? parentDn(dn)), schema);
  return renamed.ok ? [dn, renamed.value] : [dn];
}

function inSchema(entry: Entry, schema: Schema): Entry {
  const attributes = entry.attributes.map(({ description, values }) =>
    createAttribute(schema.describeLoosely(description.name) ?? description, values),
  );
  return { dn: entry.dn, normalDn: looseDn(entry.dn, schema) ?? entry.normalDn, attributes };
}

function rereading({ text, encoding }: SourceFile, start: number, end: number): () => Change | undefined {
  return () => {
    const [sent] = readAsLdapmodify(text.slice(start, end), start === 0 ? encoding : withoutBom(encoding));
    return (sent?.refusal ? sent.withLinks?.sent : sent)?.change;
  };
}

/** One server's data as records are sent to it, by the rootdn of the database that each goes to. */
export class DataLoad {
  private writer: RootWriter;
  private warnings: ValueWarnings;
  private nextConfig: Config | undefined;

  /** Without `data`, the databases are empty. */
  constructor(config: Config, data?: Dataset) {
    this.writer = new RootWriter(config, data && withoutComputedValues(data, computedValuesIn(data, config)));
    this.warnings = new ValueWarnings(this.writer.server, KNOWS_ALL);
  }

  /** An earlier record changed cn=config. */
  reconfigure(config: Config): void {
    this.nextConfig = config;
  }

  /** It has an error only if the record would fail. Later records see what this one did. */
  send(sent: SentRecord, file: SourceFile): CheckDiagnostic[] {
    if (this.nextConfig) this.restart(this.nextConfig);
    if (!sent.refusal) return withRemarks(sent, file, this.judge(sent, file));
    const { refusal, withLinks } = sent;
    if (withLinks?.attributes.every((name) => this.takesAnyBytes(name))) {
      // What fails with any photo in it fails with this one.
      const errors = this.send(withLinks.sent, file).filter(({ severity }) => severity === 'error');
      if (errors.length > 0) return errors;
    } else if (withLinks) this.doubt(withLinks.sent.change, refusal.line);
    return [refusalDiagnostic(refusal, file)];
  }

  private takesAnyBytes(attribute: string): boolean {
    const { schema } = this.writer.server;
    const type = schema.describe(attribute)?.type;
    return !!type && !type.equality && type.syntax.validate(Uint8Array.of(0xff), schema);
  }

  private judge(sent: ReadRecord, file: SourceFile): CheckDiagnostic[] {
    const { change, record, control } = sent;
    const { server } = this.writer;
    if (control) {
      this.doubt(change, control.line.line);
      return [undetermined(file, control.line, `The control ${control.oid} is not simulated.`)];
    }
    const dn = looseDn(change.dn, server.schema);
    const outcome = this.writer.send(change);
    const isAdd = change.kind === 'add';
    if (outcome.result === RESULT.success && dn !== undefined) {
      const warnings = this.warnings.of(record, file, server.dataset.get(dn), isAdd);
      if (isAdd) this.writer.release(dn, rereading(file, sent.start, sent.end));
      return warnings;
    }
    if (outcome.result instanceof Unknown) this.doubt(change, record.dnLine.line);
    return [failureDiagnostic({ server, file, record, dn, isAdd }, outcome)];
  }

  private doubt(change: Change, line: number): void {
    const { server } = this.writer;
    for (const dn of dnsOf(change, server.schema))
      if (!server.doubts.has(dn)) server.doubt(dn, `It depends on the record of line ${line}.`);
  }

  private restart(config: Config): void {
    const { data, server } = this.writer;
    const { schema } = config;
    const entries = data.entries.map((entry) => inSchema(entry, schema));
    this.writer = new RootWriter(config, new Dataset(schema, entries, data.isPartial));
    for (const [dn, { reason }] of server.doubts) this.writer.server.doubt(dn, reason);
    this.warnings = new ValueWarnings(this.writer.server, KNOWS_ALL);
    this.nextConfig = undefined;
  }
}
