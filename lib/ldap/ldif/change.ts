import { failed, parsed, type Parsed } from '../parsed';
import type { Value } from '../value';
import { parseLdif, type LdifLine, type LdifRecord } from './read';

export interface ChangeAttribute {
  readonly attribute: string;
  readonly values: readonly Value[];
}

export const OPERATIONS = ['add', 'delete', 'replace', 'increment'] as const;

export interface Modification extends ChangeAttribute {
  readonly operation: (typeof OPERATIONS)[number];
}

export type Change = { readonly dn: string } & (
  | { readonly kind: 'add'; readonly attributes: readonly ChangeAttribute[] }
  | { readonly kind: 'delete' }
  | { readonly kind: 'modify'; readonly modifications: readonly Modification[] }
  | {
      readonly kind: 'modrdn';
      readonly newRdn: string;
      readonly deleteOldRdn: boolean;
      readonly newSuperior?: string;
    }
);

/** The attributes that an add or a modify gives values for. */
export function attributesOfChange(change: Change): readonly ChangeAttribute[] {
  if (change.kind === 'add') return change.attributes;
  return change.kind === 'modify' ? change.modifications : [];
}

export function isNamed(line: LdifLine | undefined, name: string): line is LdifLine {
  return line?.name.length === name.length && line.name.toLowerCase() === name;
}

function refuse(line: LdifLine, message: string): Parsed<never> {
  return failed(`Line ${line.line}: ${message}`, line.start, line.end);
}

/** Splits a record into its `changetype` in lower case, its `control` lines and the rest. */
export function splitRecord(record: LdifRecord): {
  changeType?: string;
  header: readonly LdifLine[];
  body: readonly LdifLine[];
} {
  const { lines } = record;
  let at = 0;
  while (isNamed(lines[at], 'control')) at++;
  const line = lines[at];
  if (!isNamed(line, 'changetype')) return { header: [], body: lines };
  return {
    changeType: String(line.value).trim().toLowerCase(),
    header: lines.slice(0, at + 1),
    body: lines.slice(at + 1),
  };
}

function readAdd(dn: string, body: readonly LdifLine[]): Parsed<Change> {
  const attributes = new Map<string, { attribute: string; values: Value[] }>();
  for (const line of body) {
    if (line.name === '-') return refuse(line, '`-` belongs in a record with `changetype: modify`.');
    const key = line.name.toLowerCase();
    const attribute = attributes.get(key) ?? { attribute: line.name, values: [] };
    attribute.values.push(line.value);
    attributes.set(key, attribute);
  }
  return parsed({ kind: 'add', dn, attributes: [...attributes.values()] });
}

function readModify(dn: string, body: readonly LdifLine[]): Parsed<Change> {
  const modifications: Modification[] = [];
  let open: (Modification & { values: Value[] }) | undefined;
  for (const line of body) {
    if (line.name === '-') open = undefined;
    else if (!open) {
      const operation = OPERATIONS.find((name) => name === line.name.toLowerCase());
      if (!operation) return refuse(line, 'expected `add:`, `delete:`, `replace:` or `increment:`.');
      modifications.push((open = { operation, attribute: String(line.value).trim(), values: [] }));
    } else if (line.name.toLowerCase() === open.attribute.toLowerCase()) open.values.push(line.value);
    else return refuse(line, `expected a value of \`${open.attribute}\`, or \`-\` before the next change.`);
  }
  return parsed({ kind: 'modify', dn, modifications });
}

function readRename(record: LdifRecord, body: readonly LdifLine[]): Parsed<Change> {
  const [rdn, deleteOld, superior, extra] = body;
  const last = record.lines.at(-1) ?? record.dnLine;
  if (!isNamed(rdn, 'newrdn')) return refuse(rdn ?? last, 'expected `newrdn:`.');
  if (!isNamed(deleteOld, 'deleteoldrdn') || !/^[01]/.test(String(deleteOld.value))) {
    return refuse(deleteOld ?? last, 'expected `deleteoldrdn: 0` or `deleteoldrdn: 1` after `newrdn:`.');
  }
  const stray = superior?.name.toLowerCase() === 'newsuperior' ? extra : superior;
  if (stray) return refuse(stray, 'only one `newsuperior:` may follow `deleteoldrdn:`.');
  return parsed({
    kind: 'modrdn',
    dn: record.dn,
    newRdn: String(rdn.value),
    deleteOldRdn: String(deleteOld.value).startsWith('1'),
    ...(superior && { newSuperior: String(superior.value) }),
  });
}

/** A record without `changetype` is an add, unless its first line is an operation such as `replace:`. */
export function toChange(record: LdifRecord): Parsed<Change> {
  const { header, body, changeType } = splitRecord(record);
  const looksLikeModify = OPERATIONS.some((name) => isNamed(body[0], name));
  switch (changeType ?? (looksLikeModify ? 'modify' : 'add')) {
    case 'add':
      return readAdd(record.dn, body);
    case 'modify':
      return readModify(record.dn, body);
    case 'delete':
      return body[0]
        ? refuse(body[0], 'nothing may follow `changetype: delete`.')
        : parsed({ kind: 'delete', dn: record.dn });
    case 'modrdn':
    case 'moddn':
    case 'rename':
      return readRename(record, body);
    default:
      return refuse(header.at(-1) ?? record.dnLine, '`changetype` is one of add, delete, modify and modrdn.');
  }
}

/** Reads a text that holds exactly one change record. */
export function parseChange(text: string): Parsed<Change> {
  const { records, problems } = parseLdif(text);
  const [problem] = problems;
  if (problem) return failed(`Line ${problem.line}: ${problem.message}`, problem.start, problem.end);
  const [record, extra] = records;
  if (!record) return failed('Expected a change record, starting with `dn:`.', 0, text.length);
  return extra ? refuse(extra.dnLine, 'give one change at a time.') : toChange(record);
}
