// The schema's checks on a whole entry.
import { memoize, valueAt } from '@/lib/base/memo';
import { checkValues, tooManyValues } from './attribute-values';
import { readRdn } from './dn/dn';
import {
  createAttribute,
  findAttribute,
  hasClassNamed,
  hasNormalValue,
  hasObjectClass,
  normalValue,
  objectClassesOf,
  type Attribute,
  type Entry,
} from './entry';
import { violation, type SchemaViolation } from './schema-violation';
import type { Schema } from './schema/schema';
import {
  isSubclass,
  type AttributeDescription,
  type AttributeType,
  type ContentRule,
  type ObjectClass,
} from './schema/types';
import type { Value } from './value';

const NAMING_VIOLATION = 64;
const CLASS_VIOLATION = 65;
const CLASS_CHANGE = 69;
const PLAIN_RDN = /^([^=]+)=([^,+\\]+)(?:,|$)/;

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

/** A fast path without parsing: the RDN's attribute, if it has one value with no escape, which the entry holds as spelled. */
function heldPlainRdn(entry: Entry, schema: Schema): AttributeDescription | undefined {
  const [, type = '', value = ''] = PLAIN_RDN.exec(entry.dn) ?? [];
  const description = schema.describe(type);
  return description && findAttribute(entry, description)?.values.includes(value) ? description : undefined;
}

/** The entry with the values of its RDN, which slapd adds to a new entry that lacks them, unless it is glue. */
export function withNamingValues(entry: Entry, schema: Schema): Entry {
  if (heldPlainRdn(entry, schema) || hasClassNamed(entry, 'glue', schema)) return entry;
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

function canName(type: AttributeType): boolean {
  return !type.operational && !type.collective && !type.obsolete && !!type.equality?.matches;
}

export function checkNaming(entry: Entry, schema: Schema): SchemaViolation | undefined {
  const plain = heldPlainRdn(entry, schema);
  if (plain && canName(plain.type)) return undefined;
  return firstOf(namingValues(entry, schema), ({ description, value }) => {
    const { type, name } = description;
    if (!canName(type)) return violation(NAMING_VIOLATION, `\`${name}\` cannot name an entry.`);
    if (holds(findAttribute(entry, description), value, schema)) return undefined;
    return violation(NAMING_VIOLATION, `The entry lacks the \`${name}\` value of its own RDN.`, {
      attribute: name,
    });
  });
}

function checkMultiplicity(attribute: Attribute): SchemaViolation | undefined {
  const { type, name } = attribute.description;
  if (type.collective)
    return violation(CLASS_VIOLATION, `\`${name}\` is collective, so only a subentry may hold it.`, {
      attribute: name,
    });
  return type.singleValue && attribute.values.length > 1 ? tooManyValues(attribute) : undefined;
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
  return violation(CLASS_VIOLATION, `Only an entry of class \`${owner.name}\` may hold \`${type.name}\`.`, {
    attribute: type.name,
  });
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

export function isAllowedBy(sources: readonly (ObjectClass | ContentRule)[], type: AttributeType): boolean {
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

/** What a list of classes means for an entry. Most entries of a directory share a few such lists. */
interface ClassList {
  readonly structural: ObjectClass;
  readonly rule: ContentRule | undefined;
  /** What is wrong with the classes themselves. slapd finds that after it has checked the entry's name. */
  readonly fault: SchemaViolation | undefined;
  readonly required: readonly { type: AttributeType; by: string }[];
  /** Undefined if any attribute is. */
  readonly allowed: ReadonlySet<AttributeType> | undefined;
}

function classViolation(message: string, value?: string): SchemaViolation {
  return violation(CLASS_VIOLATION, message, { attribute: 'objectClass', value });
}

function readClassList(names: readonly string[], schema: Schema): ClassList | SchemaViolation {
  const unknown = names.find((name) => !schema.objectClass(name));
  if (unknown !== undefined) return classViolation(`The schema has no class \`${unknown}\`.`, unknown);
  const classes = names.flatMap((name) => schema.objectClass(name) ?? []);
  const structural = structuralClassOf(classes);
  if (!structural) {
    const rivals = classes.filter(({ kind }) => kind === 'structural').map(({ name }) => name);
    if (rivals.length === 0) return classViolation('The entry has no structural class.');
    return classViolation(
      `The structural classes \`${rivals.join('`, `')}\` do not form one chain.`,
      rivals.at(-1),
    );
  }
  const rule = schema.contentRule(structural);
  const sources = rule ? [rule, ...classes] : classes;
  return {
    structural,
    rule,
    fault: rule?.obsolete
      ? classViolation(`The content rule \`${rule.name}\` is obsolete.`)
      : firstOf(classes, (objectClass) => {
          const problem = classProblem(objectClass, classes, rule);
          return problem === undefined ? undefined : classViolation(problem, objectClass.name);
        }),
    required: sources.flatMap(({ name, must }) => must.map((type) => ({ type, by: name }))),
    allowed: sources.some(({ name }) => name === 'extensibleObject')
      ? undefined
      : new Set(sources.flatMap(({ must, may }) => [...must, ...may])),
  };
}

const classLists = new WeakMap<
  Schema,
  { size: number; read: (names: string) => ClassList | SchemaViolation }
>();

function classListOf(entry: Entry, schema: Schema): ClassList | SchemaViolation {
  // A schema grows while its configuration is read.
  const size = schema.objectClasses.length + schema.contentRules.length;
  if (classLists.get(schema)?.size !== size) classLists.delete(schema);
  const { read } = valueAt(classLists, schema, () => ({
    size,
    read: memoize((names: string) => readClassList(names === '' ? [] : names.split('\0'), schema)),
  }));
  return read(findAttribute(entry, schema.builtIn('objectClass'))?.values.join('\0') ?? '');
}

/** Undefined if the entry's classes are unsound. */
export function structuralClassOfEntry(entry: Entry, schema: Schema): ObjectClass | undefined {
  const list = classListOf(entry, schema);
  return 'result' in list ? undefined : list.structural;
}

function holdsType({ attributes }: Entry, type: AttributeType): boolean {
  for (const { description } of attributes) if (description.type === type) return true;
  return false;
}

function checkContent(entry: Entry, { rule, required, allowed }: ClassList): SchemaViolation | undefined {
  const precluded = rule?.not.find((type) => holdsType(entry, type));
  if (rule && precluded)
    return violation(CLASS_VIOLATION, `The content rule \`${rule.name}\` forbids \`${precluded.name}\`.`, {
      attribute: precluded.name,
    });
  for (const { type, by } of required)
    if (!holdsType(entry, type))
      return violation(CLASS_VIOLATION, `\`${by}\` requires the attribute \`${type.name}\`.`, {
        attribute: type.name,
        value: by,
        cause: 'missing',
      });
  for (const {
    description: { type, name },
  } of entry.attributes)
    if (allowed && !type.operational && !allowed.has(type))
      return violation(CLASS_VIOLATION, `No class of the entry allows the attribute \`${type.name}\`.`, {
        attribute: name,
        cause: 'not-allowed',
      });
  return undefined;
}

/** The checks on a whole entry, in slapd's order. A `structuralObjectClass` in it must still hold. */
export function checkEntryStructure(entry: Entry, schema: Schema): SchemaViolation | undefined {
  const multiplicity = firstOf(
    entry.attributes,
    (each) => checkOwner(entry, each, schema) ?? checkMultiplicity(each),
  );
  if (multiplicity) return multiplicity;
  const list = classListOf(entry, schema);
  if ('result' in list) return list;
  const { structural } = list;
  const before = findAttribute(entry, schema.builtIn('structuralObjectClass'))?.values[0];
  if (before !== undefined && before !== 'glue' && schema.objectClass(String(before)) !== structural) {
    return violation(
      CLASS_CHANGE,
      `The structural class cannot change from \`${String(before)}\` to \`${structural.name}\`.`,
      { attribute: 'objectClass' },
    );
  }
  const naming = structural.name === 'glue' ? undefined : checkNaming(entry, schema);
  return naming ?? list.fault ?? checkContent(entry, list);
}

/** `checkValues` on each attribute, then `checkEntryStructure`. For an add, pass `withNamingValues(entry)`. */
export function checkEntrySchema(entry: Entry, schema: Schema): SchemaViolation | undefined {
  return (
    firstOf(entry.attributes, (attribute) => checkValues(attribute, schema)) ??
    checkEntryStructure(entry, schema)
  );
}
