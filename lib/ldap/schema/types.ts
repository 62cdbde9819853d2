import type { ParseProblem } from '../parsed';
import type { Value } from '../value';
import type { Schema } from './schema';

export interface Syntax {
  readonly oid: string;
  readonly name: string;
  /** False where slapd knows the OID but cannot check, and so refuses, any value. */
  readonly implemented: boolean;
  /** Values are transferred with the `;binary` option. */
  readonly binaryTransfer: boolean;
  readonly validate: (value: Value, schema: Schema) => boolean;
  /** The spelling that slapd stores, for the syntaxes that have one. Undefined for an invalid value. */
  readonly pretty?: (value: Value, schema: Schema) => Value | undefined;
}

export type SubstringPart = 'initial' | 'any' | 'final';

export interface MatchingRule {
  readonly name: string;
  readonly oid: string;
  readonly usage: 'equality' | 'ordering' | 'substrings' | 'approximate' | 'extensible';
  /** The syntax of assertion values. */
  readonly syntax: Syntax;
  /** The OIDs of further attribute syntaxes that it serves. */
  readonly compatibleSyntaxes: readonly string[];
  /** May be named in an extensible filter. */
  readonly extensible: boolean;
  /** An `eq` or `sub` index can be built on it. */
  readonly indexable: boolean;
  /** The rule that serves `~=` beside this equality rule. */
  readonly approximate?: MatchingRule;
  /** slapd does not normalise such a value inside a DN. */
  readonly keepsDnValue?: boolean;
  /** Assertions are of another syntax than stored values, and are not normalised. */
  readonly keepsAssertion?: boolean;
  readonly normalize: (value: Value, schema: Schema, part?: SubstringPart) => Value | undefined;
  /** On normalised values; for an ordering rule, "less than". Absent where the rule cannot be evaluated. */
  readonly matches?: (value: Value, assertion: Value, schema: Schema) => boolean;
  /** Earlier releases of slapd know its name, but can neither match nor index by it. */
  readonly evaluatedSince?: string;
  /** On normalised values, for ordering rules. */
  readonly compare?: (value: Value, assertion: Value) => number;
}

interface SchemaElement {
  /** Tells apart the elements of all schemas in this process. */
  readonly id: number;
  readonly oid: string;
  /** The first name, or the OID if there is none. */
  readonly name: string;
  readonly names: readonly string[];
  readonly description: string | undefined;
  readonly obsolete: boolean;
}

export interface AttributeType extends SchemaElement {
  readonly superior: AttributeType | undefined;
  readonly syntax: Syntax;
  readonly equality: MatchingRule | undefined;
  readonly ordering: MatchingRule | undefined;
  readonly substrings: MatchingRule | undefined;
  readonly singleValue: boolean;
  readonly collective: boolean;
  readonly noUserModification: boolean;
  readonly operational: boolean;
  readonly usage: string;
  /** Values carry a `{n}` prefix (`X-ORDERED 'VALUES'`). */
  readonly ordered: boolean;
  /** A stand-in for an attribute that the data uses and the schema lacks. */
  readonly unknown: boolean;
}

export type ClassKind = 'abstract' | 'structural' | 'auxiliary';

export interface ObjectClass extends SchemaElement {
  readonly kind: ClassKind;
  readonly superiors: readonly ObjectClass[];
  /** Inherited attributes are included in both lists. */
  readonly must: readonly AttributeType[];
  readonly may: readonly AttributeType[];
}

export interface ContentRule extends SchemaElement {
  readonly auxiliaries: readonly ObjectClass[];
  readonly must: readonly AttributeType[];
  readonly may: readonly AttributeType[];
  readonly not: readonly AttributeType[];
}

/** An attribute type with its options. Equal descriptions are the same object. */
export interface AttributeDescription {
  readonly type: AttributeType;
  /** Lower-case and sorted, `binary` included. */
  readonly options: readonly string[];
  readonly name: string;
}

export type SchemaNameKind = 'attribute' | 'class' | 'matching rule' | 'syntax' | 'OID macro';

/** A reason for which slapd refuses a definition. Offsets are into the definition's text. */
export interface SchemaProblem extends ParseProblem {
  readonly kind: 'malformed' | 'unknown-name' | 'duplicate' | 'inconsistent';
  /** With `unknown-name`: what was looked for. */
  readonly missing?: SchemaNameKind;
}

export function isSubtypeOf(type: AttributeType, of: AttributeType): boolean {
  for (let at: AttributeType | undefined = type; at; at = at.superior) if (at === of) return true;
  return false;
}

/** `lang-` is a range: it covers `lang` and `lang-en`. */
function coversOption(wanted: string, option: string): boolean {
  return wanted === option || (wanted.endsWith('-') && `${option}-`.startsWith(wanted));
}

/** Whether `description` is `of` or falls under it, by its type and its options. */
export function isSubtype(description: AttributeDescription, of: AttributeDescription): boolean {
  if (description === of) return true;
  if (!isSubtypeOf(description.type, of.type)) return false;
  return of.options.every((wanted) => description.options.some((option) => coversOption(wanted, option)));
}

/** A class and those that it inherits from, nearest first. The search stops once it has found `enough`. */
export function lineageOf(objectClass: ObjectClass, enough = Infinity): Set<ObjectClass> {
  const lineage = new Set([objectClass]);
  for (const { superiors } of lineage)
    if (lineage.size < enough) for (const superior of superiors) lineage.add(superior);
  return lineage;
}

const lineages = new WeakMap<ObjectClass, ReadonlySet<ObjectClass>>();

/** Whether `objectClass` is `of` or inherits from it. */
export function isSubclass(objectClass: ObjectClass, of: ObjectClass): boolean {
  let lineage = lineages.get(objectClass);
  if (!lineage) lineages.set(objectClass, (lineage = lineageOf(objectClass)));
  return lineage.has(of);
}
