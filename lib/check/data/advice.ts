// What to do about a fault against the schema. The simulator has found the fault; this only looks for its cause.
import { memoize, valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { type Fix, replacement } from '@/lib/config/diagnostic';
import { adviceOnDefiners } from '@/lib/config/grammars/names';
import type { Release } from '@/lib/config/release';
import { type SourceFile, lineBreakOf } from '@/lib/config/source';
import { closest } from '@/lib/config/suggest';
import { dnForms } from '@/lib/ldap/dn/normal-dn';
import type { Culprit } from '@/lib/ldap/schema-violation';
import type { LdifLine, LdifRecord } from '@/lib/ldap/ldif/read';
import { OBJECT_CLASS_SYNTAX, SYNTAX_OIDS, standardOid } from '@/lib/ldap/matching/syntaxes';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeType, type ObjectClass, isSubclass } from '@/lib/ldap/schema/types';
import { isSecretType } from '@/lib/ldap/secret-values';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { isOperationLine, lineSpan, linesOf, valueSpan } from './record-lines';
import { invisibleIn } from './value-warnings';

export interface Advice {
  readonly text: string;
  readonly fix?: Fix;
}

export interface Fault {
  readonly file: SourceFile;
  readonly record: LdifRecord;
  readonly schema: Schema;
  readonly release: Release;
  readonly result: number;
  readonly culprit: Culprit;
  readonly line: LdifLine;
}

const PRINTABLE = "It takes only unaccented letters, digits, spaces and '()+,-./:=?";

const FORMS = new Map([
  [SYNTAX_OIDS.boolean, 'Write `TRUE` or `FALSE`, in capitals.'],
  [SYNTAX_OIDS.integer, 'Write only digits, with no leading zero or plus sign.'],
  [SYNTAX_OIDS.ia5String, 'It takes only ASCII.'],
  [SYNTAX_OIDS.generalizedTime, 'Write a time as `20250131235900Z`.'],
  [standardOid(11), 'Write the two letters of the country, as in `DE`.'],
  [standardOid(36), 'It takes only digits and spaces.'],
  [standardOid(41), 'Separate its lines with `$`, and write a backslash as `\\5C`.'],
  [standardOid(22), PRINTABLE],
  [standardOid(44), PRINTABLE],
  [standardOid(50), PRINTABLE],
]);

function lineRemoval({ file }: Fault, line: LdifLine, title: string): Fix {
  const start = file.text.lastIndexOf('\n', line.start - 1);
  const from = file.text[start - 1] === '\r' ? start - 1 : start;
  return replacement(title, lineSpan(file, { start: from, end: line.end }), '');
}

function isAdd({ lines }: LdifRecord): boolean {
  return !lines.some(isOperationLine);
}

type Named = readonly { readonly names: readonly string[] }[];

/** One slip is often in every record of a file. */
const meantNames = new WeakMap<Named, (name: string) => string | undefined>();

/** A name that a shipped schema or module has is no slip of the pen. */
function meantName(name: string, known: Named, release: Release): string | undefined {
  const find = (typed: string): string | undefined =>
    adviceOnDefiners(typed, release)
      ? undefined
      : closest(
          typed,
          known.flatMap(({ names }) => names),
        );
  return valueAt(meantNames, known, () => memoize(find))(name);
}

function onValue(fault: Fault, type: AttributeType): Advice | undefined {
  const { file, schema, line } = fault;
  const { value } = line;
  const { syntax } = type;
  if (!syntax.implemented) return { text: 'slapd cannot check this syntax, so it takes no value of it.' };
  if (syntax.binaryTransfer) return { text: 'Give its DER bytes in base64, after `::`.' };
  if (typeof value !== 'string') return { text: 'It is not UTF-8.' };
  if (value === '')
    return { text: 'It is empty: leave the line out.', fix: lineRemoval(fault, line, 'Remove the line') };
  const rewrite = (text: string, title: string, meant: string): Advice => ({
    text,
    ...(!line.isBase64 && { fix: replacement(title, valueSpan(file, line), meant) }),
  });
  if (syntax.validate(value.trim(), schema))
    return rewrite('White space follows it.', 'Remove the white space', value.trim());
  const invisible = invisibleIn(value);
  if (invisible) return { text: `It holds ${invisible}.` };
  const unquoted = value.replace(/^(["'])(.*)\1$/, '$2');
  if (syntax.validate(unquoted, schema))
    return rewrite('LDIF has no quotes: they are part of the value.', 'Remove the quotes', unquoted);
  if (syntax === OBJECT_CLASS_SYNTAX) {
    if (/^[\w-]+([, ]+[\w-]+)+$/.test(value)) return { text: 'Give each class a line of its own.' };
    const meant = meantName(value, schema.objectClasses, fault.release);
    return meant === undefined ? undefined : rewrite(`Did you mean ${meant}?`, `Change to ${meant}`, meant);
  }
  if (syntax.oid === SYNTAX_OIDS.dn || syntax.oid === SYNTAX_OIDS.nameAndUid) {
    if (!value.includes('=')) return { text: 'It takes a whole DN, not a name.' };
    const dn = dnForms(value, schema);
    return dn.ok || isSecretType(type) ? undefined : { text: dn.error.message };
  }
  const text = FORMS.get(syntax.oid);
  if (text === undefined) return undefined;
  const capitals = value.toUpperCase();
  return syntax.validate(capitals, schema) ? rewrite(text, `Change to ${capitals}`, capitals) : { text };
}

function onAttributeName({
  file,
  schema,
  release,
  line,
  culprit: { attribute = '' },
}: Fault): Advice | undefined {
  const known = schema.describe(attribute);
  const meant = known ? `${attribute};binary` : meantName(attribute, schema.attributeTypes, release);
  if (meant === undefined || (known && !known.type.syntax.binaryTransfer)) return undefined;
  const name = lineSpan(file, { start: line.start, end: line.start + line.name.length });
  return {
    text: known ? '' : `Did you mean ${meant}?`,
    ...(!isOperationLine(line) && { fix: replacement(`Change to ${meant}`, name, meant) }),
  };
}

function classesOf({ record, schema }: Fault): ObjectClass[] {
  return linesOf(record, 'objectClass', schema).flatMap(
    ({ value }) => schema.objectClass(String(value)) ?? [],
  );
}

/** Names classes that could join the entry's own, those that demand least first. */
function offerClasses(
  fault: Fault,
  candidates: readonly ObjectClass[],
  lead: (names: string) => string,
): Advice | undefined {
  const { file, record, schema } = fault;
  const given = new Set(record.lines.map(({ name }) => schema.describe(name)?.type));
  const lacking = ({ must }: ObjectClass): number => must.filter((type) => !given.has(type)).length;
  const offered = candidates.toSorted((a, b) => lacking(a) - lacking(b)).slice(0, 3);
  const [best] = offered;
  if (!best) return undefined;
  const [first] = linesOf(record, 'objectClass', schema);
  const at = first?.start ?? 0;
  const added = `objectClass: ${best.name}${lineBreakOf(file.text)}`;
  return {
    text: lead(
      listed(
        offered.map(({ name }) => `\`${name}\``),
        'or',
      ),
    ),
    ...(first &&
      isAdd(record) && {
        fix: replacement(`Add the class ${best.name}`, lineSpan(file, { start: at, end: at }), added),
      }),
  };
}

function allows({ must, may }: ObjectClass, type: AttributeType): boolean {
  return must.includes(type) || may.includes(type);
}

function onStrayAttribute(fault: Fault, type: AttributeType): Advice | undefined {
  const structural = classesOf(fault).filter(({ kind }) => kind === 'structural');
  const allowing = fault.schema.objectClasses.filter((each) => allows(each, type) && !each.obsolete);
  const fits = (each: ObjectClass): boolean =>
    each.kind === 'auxiliary' || (structural.length > 0 && structural.every((own) => isSubclass(each, own)));
  return (
    offerClasses(fault, allowing.filter(fits), (names) => `The class ${names} would allow it.`) ??
    (allowing[0] && { text: `Only other structural classes allow it, such as \`${allowing[0].name}\`.` })
  );
}

function onClasses(fault: Fault): Advice | undefined {
  const { record, schema } = fault;
  const own = classesOf(fault);
  if (!isAdd(record)) return undefined;
  const structural = own.filter(({ kind }) => kind === 'structural');
  if (structural.length > 1 && structural.some(({ name }) => name === 'posixGroup'))
    return {
      text: 'The nis schema makes `posixGroup` structural. Keep one class, or load rfc2307bis in place of nis.',
    };
  if (structural.length > 0) return undefined;
  const open = record.lines.flatMap(({ name }) => {
    const type = schema.describe(name)?.type;
    return type && !type.operational && type.name !== 'objectClass' && !own.some((each) => allows(each, type))
      ? type
      : [];
  });
  const given = new Set(record.lines.map(({ name }) => schema.describe(name)?.type));
  const fitting = schema.objectClasses.filter(
    (each) =>
      each.kind === 'structural' &&
      open.every((type) => allows(each, type)) &&
      each.must.every((type) => given.has(type)),
  );
  return offerClasses(
    fault,
    fitting.toSorted((a, b) => b.must.length - a.must.length),
    (names) => `Its attributes fit ${names}.`,
  );
}

export function adviceOn(fault: Fault): Advice | undefined {
  const { result, culprit, schema, line } = fault;
  const type = schema.describe(culprit.attribute ?? '')?.type;
  if (result === RESULT.undefinedAttributeType) return onAttributeName(fault);
  if (!type) return undefined;
  if (result === RESULT.invalidAttributeSyntax) return onValue(fault, type);
  if (culprit.cause === 'not-allowed') return onStrayAttribute(fault, type);
  if (culprit.cause === 'reserved') {
    const text =
      type.name === 'memberOf'
        ? 'Add the entry to the group instead.'
        : 'An export by slapcat is loaded with slapadd. For ldapadd, remove the operational attributes.';
    return { text, ...(isAdd(fault.record) && { fix: lineRemoval(fault, line, `Remove ${type.name}`) }) };
  }
  if (result === RESULT.attributeOrValueExists && culprit.value !== undefined && isAdd(fault.record))
    return { text: '', fix: lineRemoval(fault, line, 'Remove the repeated value') };
  if (result === RESULT.objectClassModsProhibited) return { text: 'Delete the entry and add it again.' };
  return result === RESULT.objectClassViolation && type.name === 'objectClass' ? onClasses(fault) : undefined;
}
