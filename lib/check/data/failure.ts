// Turns the simulator's refusal of a record into a diagnostic at the offending line.
import { listed, shortened } from '@/lib/base/sentence';
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import type { SourceFile } from '@/lib/config/source';
import { parseDn } from '@/lib/ldap/dn/dn';
import { type NormalDn, ROOT_DN, normalizeDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';
import type { OperationResult } from '@/lib/simulator/operations/operation';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { placeOf } from '@/lib/simulator/trace';
import { Unknown } from '@/lib/simulator/truth';
import type { CheckDiagnostic } from '../codes';
import { adviceOn } from './advice';
import { lineOfCulprit, lineSpan, lineThatAdds } from './record-lines';

export interface FailedRecord {
  readonly server: SimulatedServer;
  readonly file: SourceFile;
  readonly record: LdifRecord;
  /** Undefined if it is not valid. */
  readonly dn: NormalDn | undefined;
  readonly isAdd: boolean;
}

function whyMissing({ server, file, record, dn }: FailedRecord, missing: NormalDn): string {
  const subject = missing === dn ? `The entry ${missing}` : `Its parent ${missing}`;
  const line = lineThatAdds(file, missing, server.schema);
  if (line !== undefined && line > record.dnLine.line)
    return `${subject} is added only later, on line ${line}. Move that record up.`;
  const isTop = !!server.databaseOf(missing)?.suffixes.includes(missing);
  if (server.dataset.wasRemoved(missing) && !isTop)
    return `${subject} was deleted or renamed by an earlier record.`;
  if (line !== undefined) return `${subject} does not exist, since its record on line ${line} fails.`;
  if (isTop)
    return `${subject} does not exist. A suffix in the configuration makes no entry: add the top entry first.`;
  return `${subject} does not exist.${missing === dn ? '' : ' Add it first.'}`;
}

/** Such as " at `[]`", for a DN that is malformed. */
function brokenPart(dn: string): string {
  const parsed = parseDn(dn);
  const rest = parsed.ok ? '' : dn.slice(parsed.error.start);
  return rest && ` at \`${shortened(rest)}\``;
}

/** What the result alone says too little about. */
function aboutDn(failed: FailedRecord, result: number, reason: string): string {
  const { server, file, record, dn, isAdd } = failed;
  if (result === RESULT.invalidDNSyntax) {
    const unknown = /no attribute `(.*)`/.exec(reason)?.[1];
    return `The DN is not valid${brokenPart(String(record.dnLine.value))}. ${reason} ${(unknown && adviceOnDefiners(unknown, server.config.release)) ?? ''}`;
  }
  if (dn === undefined || dn === ROOT_DN || dn === server.schemaDn) return reason;
  if (result === RESULT.entryAlreadyExists && isAdd) {
    const line = lineThatAdds(file, dn, server.schema) ?? Infinity;
    return `${reason} ${line < record.dnLine.line ? `Line ${line} adds it too.` : 'To change it, write `changetype: modify`.'}`;
  }
  if (result !== RESULT.unwillingToPerform || server.databaseOf(dn)) return reason;
  const suffixes = server.databases.flatMap((database) => (database.keepsEntries ? database.suffixes : []));
  if (suffixes.length === 0) return reason;
  const isAbove = suffixes.some((suffix) => parentDn(suffix) === dn);
  return `${reason} ${isAbove ? 'Entries above a suffix are not needed' : 'A DN must end in a suffix'}: this server has ${listed(suffixes.slice(0, 5))}.`;
}

/** The line of a rename that a result is about. */
function renameLine({ record, server, dn }: FailedRecord, result: number): LdifLine | undefined {
  const [rdn, superior] = ['newrdn', 'newsuperior'].map((name) =>
    record.lines.find((line) => line.name.toLowerCase() === name),
  );
  if (dn === undefined || !server.dataset.get(dn)) return undefined;
  const isBadSuperior = superior && !normalizeDn(String(superior.value), server.schema).ok;
  return isBadSuperior || result === RESULT.noSuchObject || result === RESULT.affectsMultipleDSAs
    ? superior
    : rdn;
}

export function undetermined(file: SourceFile, line: LdifLine, reason: string): CheckDiagnostic {
  return {
    code: 'undetermined-record',
    severity: 'warning',
    message: `It cannot be told whether slapd takes this record. ${reason}`,
    span: lineSpan(file, line),
  };
}

export function failureDiagnostic(
  failed: FailedRecord,
  { result, reason, ended }: OperationResult,
): CheckDiagnostic {
  const { server, file, record } = failed;
  if (result instanceof Unknown) return undetermined(file, record.dnLine, reason);
  const { schema, config } = server;
  const { culprit, refusedBy, span } = ended ?? {};
  const line = lineOfCulprit(record, culprit, schema);
  const advice =
    culprit && line && adviceOn({ file, record, schema, release: config.release, result, culprit, line });
  const cause =
    culprit?.missingEntry === undefined
      ? aboutDn(failed, result, reason)
      : whyMissing(failed, culprit.missingEntry);
  const rule = refusedBy && span && placeOf(config, span);
  return {
    code: 'refused-record',
    severity: 'error',
    result,
    message: [
      cause.trim(),
      advice?.text,
      rule && `The ${refusedBy} overlay refuses it (${rule.file}:${rule.line}).`,
    ]
      .filter(Boolean)
      .join(' '),
    span: lineSpan(file, line ?? renameLine(failed, result) ?? record.dnLine),
    ...(advice?.fix && { fixes: [advice.fix] }),
  };
}
