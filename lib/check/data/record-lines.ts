// Finds the lines of a record, and the records of a file.
import { valueAt } from '@/lib/base/memo';
import type { SourceFile } from '@/lib/config/source';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Culprit } from '@/lib/ldap/schema-violation';
import { type LdifLine, type LdifRecord, readLdif } from '@/lib/ldap/ldif/read';
import { OPERATIONS, splitRecord } from '@/lib/ldap/ldif/change';
import type { Schema } from '@/lib/ldap/schema/schema';
import { valuesEqual } from '@/lib/ldap/value';

export function lineSpan({ path }: SourceFile, { start, end }: Pick<LdifLine, 'start' | 'end'>): Span {
  return { file: path, start, end };
}

export function valueSpan({ path }: SourceFile, { valueStart, end }: LdifLine): Span {
  return { file: path, start: valueStart, end };
}

export function isOperationLine({ name }: LdifLine): boolean {
  return OPERATIONS.some((operation) => operation === name.toLowerCase());
}

/** The lines that name an attribute under any of its names, those that open a modification included. */
export function linesOf({ lines }: LdifRecord, attribute: string, schema: Schema): LdifLine[] {
  const wanted = schema.describe(attribute);
  const isWanted = (name: string): boolean =>
    name.toLowerCase() === attribute.toLowerCase() || (!!wanted && schema.describe(name) === wanted);
  return lines.filter(
    (line) => isWanted(line.name) || (isOperationLine(line) && isWanted(String(line.value))),
  );
}

/** The line with the culprit's value, else the first with its attribute. */
export function lineOfCulprit(
  record: LdifRecord,
  culprit: Culprit | undefined,
  schema: Schema,
): LdifLine | undefined {
  if (culprit?.attribute === undefined) return undefined;
  const { value, cause } = culprit;
  const own = linesOf(record, culprit.attribute, schema);
  const lines = own.length === 0 && cause === 'missing' ? linesOf(record, 'objectClass', schema) : own;
  if (value === undefined) return lines[0];
  const isSameText = (line: LdifLine): boolean =>
    String(line.value).toLowerCase() === String(value).toLowerCase();
  return lines.findLast((line) => valuesEqual(line.value, value)) ?? lines.findLast(isSameText) ?? lines[0];
}

const addedByFile = new WeakMap<SourceFile, WeakMap<Schema, Map<NormalDn, number>>>();

/** The first line on which a file adds an entry. It reads the file again, once. */
export function lineThatAdds(file: SourceFile, dn: NormalDn, schema: Schema): number | undefined {
  const bySchema = valueAt(addedByFile, file, () => new WeakMap<Schema, Map<NormalDn, number>>());
  return valueAt(bySchema, schema, () => {
    const lines = new Map<NormalDn, number>();
    for (const record of readLdif(file.text, { problem: () => undefined })) {
      const added = normalizeDn(record.dn, schema, { allowUnknown: true });
      if (added.ok && (splitRecord(record).changeType ?? 'add') === 'add' && !lines.has(added.value))
        lines.set(added.value, record.dnLine.line);
    }
    return lines;
  }).get(dn);
}
