import { readRdn } from './dn/dn';
import {
  createAttribute,
  findAttribute,
  hasNormalValue,
  hasObjectClass,
  normalValue,
  normalValues,
  objectClassesOf,
  withoutOrderPrefix,
  type Attribute,
  type Entry,
} from './entry';
import type { Schema } from './schema/schema';
import {
  isSubclass,
  type AttributeDescription,
  type AttributeType,
  type ContentRule,
  type ObjectClass,
} from './schema/types';
import { toByteString, type Value } from './value';

/** Why slapd refuses an entry or a value, with its LDAP result code. */
export interface SchemaViolation {
  readonly result: number;
  readonly message: string;
}

const UNDEFINED_TYPE = 17;
const CONSTRAINT_VIOLATION = 19;
const VALUE_EXISTS = 20;
const INVALID_SYNTAX = 21;
const NAMING_VIOLATION = 64;
const CLASS_VIOLATION = 65;
const CLASS_CHANGE = 69;
const PLAIN_RDN = /^([^=]+)=([^,+\\]+)(?:,|$)/;

function violation(result: number, message: string): SchemaViolation {
  return { result, message };
}

function tooManyValues(name: string): SchemaViolation {
  return violation(CONSTRAINT_VIOLATION, `\`${name}\` takes a single value.`);
}

function firstOf<T>(
  items: readonly T[],
  check: (item: T) => SchemaViolation | undefined,
): SchemaViolation | undefined {
  for (const item of items) {
    const found = check(item);
    if (found) return found;
  }
  return undefined;
}

/** The value as slapd stores it, or undefined if its syntax refuses it. */
export function storedValue({ type }: AttributeDescription, value: Value, schema: Schema): Value | undefined {
  const bare = type.ordered ? withoutOrderPrefix(value) : value;
  if (!type.syntax.pretty) return type.syntax.validate(bare, schema) ? value : undefined;
  const pretty = type.syntax.pretty(bare, schema);
  if (pretty === undefined || bare === value) return pretty;
  return String(value).slice(0, value.length - bare.length) + String(pretty);
}

/** What slapd checks of one attribute in a request, before it looks at any entry or rule. */
export function checkValues(
  attribute: Attribute,
  schema: Schema,
  isDeletion = false,
): SchemaViolation | undefined {
  const { description, values } = attribute;
  const { type, name, options } = description;
  if (!schema.describe(name)) return violation(UNDEFINED_TYPE, `The schema has no attribute \`${name}\`.`);
  if (type.syntax.binaryTransfer && !options.includes('binary')) {
    return violation(UNDEFINED_TYPE, `\`${name}\` must be sent as \`${name};binary\`.`);
  }
  if (options.some((option) => option.endsWith('-'))) {
    return violation(UNDEFINED_TYPE, `\`${name}\` names a range of options, which cannot hold values.`);
  }
  const invalid = values.findIndex((value) => storedValue(description, value, schema) === undefined);
  if (invalid >= 0)
    return violation(
      INVALID_SYNTAX,
      `Value ${invalid + 1} of \`${name}\` is not a valid ${type.syntax.name}.`,
    );
  if (isDeletion) return undefined;
  if (type.singleValue && values.length > 1) return tooManyValues(name);
  const distinct = new Set(normalValues(attribute, schema).map(toByteString));
  return distinct.size < values.length
    ? violation(VALUE_EXISTS, `\`${name}\` is given the same value twice.`)
    : undefined;
}

/** The one structural class from which all the others of the list are inherited, if there is one. */
export function structuralClassOf(classes: readonly ObjectClass[]): ObjectClass | undefined {
  const structural = classes.filter(({ kind }) => kind === 'structural');
  return structural.find((candidate) => structural.every((other) => isSubclass(candidate, other)));
}

function namingValues(entry: Entry, schema: Schema): { description: AttributeDescription; value: Value }[] {
  const rdn = readRdn(entry.dn, 0);
  return (rdn.ok ? rdn.value.avas : []).flatMap(({ type, value }) => {
    const description = schema.describeLoosely(type);
    return description ? [{ description, value }] : [];
  });
}

function holds(attribute: Attribute | undefined, value: Value, schema: Schema): boolean {
  if (!attribute) return false;
  return (
    attribute.values.includes(value) ||
    hasNormalValue(attribute, normalValue(attribute.description, value, schema), schema)
  );
}

/** A fast path without parsing: the RDN has one value with no escape, and the entry holds it as the DN spells it. */
function holdsPlainRdn(entry: Entry, schema: Schema): boolean {
  const [, type = '', value = ''] = PLAIN_RDN.exec(entry.dn) ?? [];
  const description = schema.describe(type);
  return (description && findAttribute(entry, description)?.values.includes(value)) ?? false;
}

/** The entry with the values of its RDN, which slapd adds to a new entry that lacks them. */
export function withNamingValues(entry: Entry, schema: Schema): Entry {
  if (holdsPlainRdn(entry, schema)) return entry;
  let { attributes } = entry;
  for (const { description, value } of namingValues(entry, schema)) {
    const held = findAttribute(entry, description);
    if (!held) attributes = [...attributes, createAttribute(description, [value])];
    else if (!description.type.singleValue && !holds(held, value, schema)) {
      attributes = attributes.with(
        attributes.indexOf(held),
        createAttribute(description, [...held.values, value]),
      );
    }
  }
  return attributes === entry.attributes ? entry : { ...entry, attributes };
}

export function checkNaming(entry: Entry, schema: Schema): SchemaViolation | undefined {
  return firstOf(namingValues(entry, schema), ({ description, value }) => {
    const { type, name } = description;
    if (type.operational || type.collective || type.obsolete || !type.equality?.matches) {
      return violation(NAMING_VIOLATION, `\`${name}\` cannot name an entry.`);
    }
    if (holds(findAttribute(entry, description), value, schema)) return undefined;
    return violation(NAMING_VIOLATION, `The entry lacks the \`${name}\` value of its own RDN.`);
  });
}

function checkMultiplicity({ description: { type, name }, values }: Attribute): SchemaViolation | undefined {
  if (type.collective)
    return violation(CLASS_VIOLATION, `\`${name}\` is collective, so only a subentry may hold it.`);
  return type.singleValue && values.length > 1 ? tooManyValues(name) : undefined;
}

/** The attributes that only one class may hold, even in an extensibleObject. */
const OWNING_CLASSES = new Map([
  ['aliasedObjectName', 'alias'],
  ['ref', 'referral'],
]);

function checkOwner(
  entry: Entry,
  { description: { type } }: Attribute,
  schema: Schema,
): SchemaViolation | undefined {
  const owner = OWNING_CLASSES.has(type.name)
    ? schema.objectClass(OWNING_CLASSES.get(type.name) ?? '')
    : undefined;
  if (!owner || hasObjectClass(entry, owner, schema)) return undefined;
  return violation(CLASS_VIOLATION, `Only an entry of class \`${owner.name}\` may hold \`${type.name}\`.`);
}

function classProblem(
  objectClass: ObjectClass,
  classes: readonly ObjectClass[],
  rule: ContentRule | undefined,
): string | undefined {
  const { name, kind } = objectClass;
  if (objectClass.obsolete) return `The class \`${name}\` is obsolete.`;
  if (
    kind === 'abstract' &&
    name !== 'top' &&
    !classes.some((other) => other.kind !== kind && isSubclass(other, objectClass))
  ) {
    return `The class \`${name}\` is abstract, and no other class of the entry inherits from it.`;
  }
  if (kind === 'auxiliary' && rule && !rule.auxiliaries.includes(objectClass)) {
    return `The content rule \`${rule.name}\` does not allow the class \`${name}\`.`;
  }
  return undefined;
}

/** What says which attributes an entry holds: its classes, and the content rule of the structural one. */
function contentSources(entry: Entry, schema: Schema): (ObjectClass | ContentRule)[] {
  const classes = objectClassesOf(entry, schema);
  const structural = structuralClassOf(classes);
  const rule = structural && schema.contentRule(structural);
  return rule ? [rule, ...classes] : classes;
}

function isAllowedBy(sources: readonly (ObjectClass | ContentRule)[], type: AttributeType): boolean {
  return (
    type.operational ||
    sources.some(
      ({ name, must, may }) => name === 'extensibleObject' || must.includes(type) || may.includes(type),
    )
  );
}

/** An entry with a class that the schema lacks may hold anything. */
export function allowsAttribute(entry: Entry, type: AttributeType, schema: Schema): boolean {
  const names = findAttribute(entry, schema.builtIn('objectClass'))?.values ?? [];
  return (
    names.some((name) => !schema.objectClass(String(name))) ||
    isAllowedBy(contentSources(entry, schema), type)
  );
}

export function requiresAttribute(entry: Entry, type: AttributeType, schema: Schema): boolean {
  return contentSources(entry, schema).some(({ must }) => must.includes(type));
}

function contentProblem(
  entry: Entry,
  classes: readonly ObjectClass[],
  rule: ContentRule | undefined,
): string | undefined {
  if (rule?.obsolete) return `The content rule \`${rule.name}\` is obsolete.`;
  const fault = classes.map((objectClass) => classProblem(objectClass, classes, rule)).find(Boolean);
  if (fault) return fault;
  const held = entry.attributes.map(({ description }) => description.type);
  const precluded = rule?.not.find((type) => held.includes(type));
  if (rule && precluded) return `The content rule \`${rule.name}\` forbids \`${precluded.name}\`.`;
  const sources = rule ? [rule, ...classes] : classes;
  for (const source of sources) {
    const missing = source.must.find((type) => !held.includes(type));
    if (missing) return `\`${source.name}\` requires the attribute \`${missing.name}\`.`;
  }
  const stray = held.find((type) => !isAllowedBy(sources, type));
  return stray && `No class of the entry allows the attribute \`${stray.name}\`.`;
}

/** The checks on a whole entry, in slapd's order. A `structuralObjectClass` in it must still hold. */
export function checkEntryStructure(entry: Entry, schema: Schema): SchemaViolation | undefined {
  const multiplicity = firstOf(
    entry.attributes,
    (each) => checkOwner(entry, each, schema) ?? checkMultiplicity(each),
  );
  if (multiplicity) return multiplicity;
  const names = findAttribute(entry, schema.builtIn('objectClass'))?.values.map(String) ?? [];
  const unknown = names.find((name) => !schema.objectClass(name));
  if (unknown !== undefined) return violation(CLASS_VIOLATION, `The schema has no class \`${unknown}\`.`);
  const classes = names.flatMap((name) => schema.objectClass(name) ?? []);
  const structural = structuralClassOf(classes);
  if (!structural) {
    const structuralNames = classes
      .filter(({ kind }) => kind === 'structural')
      .map(({ name }) => `\`${name}\``);
    if (structuralNames.length === 0) return violation(CLASS_VIOLATION, 'The entry has no structural class.');
    return violation(
      CLASS_VIOLATION,
      `The structural classes ${structuralNames.join(', ')} do not form one chain.`,
    );
  }
  const before = findAttribute(entry, schema.builtIn('structuralObjectClass'))?.values[0];
  if (before !== undefined && before !== 'glue' && schema.objectClass(String(before)) !== structural) {
    return violation(
      CLASS_CHANGE,
      `The structural class cannot change from \`${String(before)}\` to \`${structural.name}\`.`,
    );
  }
  const naming = structural.name === 'glue' ? undefined : checkNaming(entry, schema);
  if (naming) return naming;
  const fault = contentProblem(entry, classes, schema.contentRule(structural));
  return fault === undefined ? undefined : violation(CLASS_VIOLATION, fault);
}

/** `checkValues` on each attribute, then `checkEntryStructure`. For an add, pass `withNamingValues(entry)`. */
export function checkEntrySchema(entry: Entry, schema: Schema): SchemaViolation | undefined {
  return (
    firstOf(entry.attributes, (attribute) => checkValues(attribute, schema)) ??
    checkEntryStructure(entry, schema)
  );
}
