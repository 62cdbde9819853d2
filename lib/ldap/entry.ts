import { dnForms, type NormalDn } from './dn/normal-dn';
import { parsed, failed, type Parsed } from './parsed';
import type { Schema } from './schema/schema';
import { isSubclass, isSubtype, type AttributeDescription, type ObjectClass } from './schema/types';
import { valuesEqual, type Value } from './value';

export interface Attribute {
  readonly description: AttributeDescription;
  readonly values: readonly Value[];
  /** The cache of `normalValues`. Never copy it to an attribute with other values. */
  normal?: readonly Value[];
}

export interface Entry {
  /** In pretty form. */
  readonly dn: string;
  readonly normalDn: NormalDn;
  readonly attributes: readonly Attribute[];
  /** Set by the dataset that holds the entry. */
  hasSubordinates?: boolean;
}

const INDEXED_FROM = 16;
const valueIndexes = new WeakMap<Attribute, ReadonlySet<Value>>();

export function createAttribute(description: AttributeDescription, values: readonly Value[]): Attribute {
  return { description, values, normal: undefined };
}

/** An entry exactly as given. Attributes that the schema lacks are kept, with `type.unknown` set. */
export function createEntry(
  dn: string,
  attributes: Readonly<Record<string, Value | readonly Value[]>>,
  schema: Schema,
): Parsed<Entry> {
  const forms = dnForms(dn, schema, { allowUnknown: true });
  if (!forms.ok) return forms;
  const grouped = new Map<AttributeDescription, Value[]>();
  for (const [name, given] of Object.entries(attributes)) {
    const description = schema.describeLoosely(name);
    if (!description) return failed(`\`${name}\` is not an attribute name.`, 0, dn.length);
    grouped.set(description, (grouped.get(description) ?? []).concat(given));
  }
  return parsed({
    dn: forms.value.pretty,
    normalDn: forms.value.normal,
    attributes: [...grouped].map(([description, values]) => createAttribute(description, values)),
    hasSubordinates: false,
  });
}

/** The attribute with exactly this type and these options. */
export function findAttribute(entry: Entry, description: AttributeDescription): Attribute | undefined {
  for (const attribute of entry.attributes) if (attribute.description === description) return attribute;
  return undefined;
}

/** A copy of the entry with other values of one attribute, or without it. */
export function withAttribute(
  entry: Entry,
  description: AttributeDescription,
  values: readonly Value[],
): Entry {
  const at = entry.attributes.findIndex((attribute) => attribute.description === description);
  const replacement = values.length === 0 ? [] : [createAttribute(description, values)];
  const attributes =
    at < 0 ? [...entry.attributes, ...replacement] : entry.attributes.toSpliced(at, 1, ...replacement);
  return { ...entry, attributes };
}

/** The attribute and its subtypes: `name` gives `cn`, `sn` and `cn;lang-de`. */
export function attributesUnder(entry: Entry, description: AttributeDescription): Attribute[] {
  return entry.attributes.filter((attribute) => isSubtype(attribute.description, description));
}

export function withoutOrderPrefix(value: Value): Value {
  return typeof value === 'string' ? value.replace(/^\{\d+\}/, '') : value;
}

/** One stored value as its equality rule sees it, without a `{n}` prefix. An invalid value stays as it is. */
export function normalValue(description: AttributeDescription, value: Value, schema: Schema): Value {
  const { equality, ordered } = description.type;
  const bare = ordered ? withoutOrderPrefix(value) : value;
  return equality?.normalize(bare, schema) ?? bare;
}

/** In the order of `attribute.values`. */
export function normalValues(attribute: Attribute, schema: Schema): readonly Value[] {
  if (attribute.normal) return attribute.normal;
  const { description, values } = attribute;
  const normal = values.map((value) => normalValue(description, value, schema));
  return (attribute.normal = normal.every((value, at) => value === values[at]) ? values : normal);
}

/** Takes constant time on a large group. */
export function hasNormalValue(attribute: Attribute, normal: Value, schema: Schema): boolean {
  const values = normalValues(attribute, schema);
  if (typeof normal !== 'string') return values.some((value) => valuesEqual(value, normal));
  if (values.length < INDEXED_FROM) return values.includes(normal);
  let index = valueIndexes.get(attribute);
  if (!index) valueIndexes.set(attribute, (index = new Set(values)));
  return index.has(normal);
}

/** Looks only in the attribute with exactly this type and these options. */
export function holdsValue(
  entry: Entry,
  description: AttributeDescription,
  normal: Value,
  schema: Schema,
): boolean {
  const held = findAttribute(entry, description);
  return !!held && hasNormalValue(held, normal, schema);
}

/** The classes that the entry lists and the schema knows. */
export function objectClassesOf(entry: Entry, schema: Schema): ObjectClass[] {
  const names = findAttribute(entry, schema.builtIn('objectClass'))?.values ?? [];
  return names.flatMap((name) => schema.objectClass(String(name)) ?? []);
}

/** Whether the entry lists the class or a subclass of it. */
export function hasObjectClass(entry: Entry, objectClass: ObjectClass, schema: Schema): boolean {
  for (const name of findAttribute(entry, schema.builtIn('objectClass'))?.values ?? []) {
    const held = schema.objectClass(String(name));
    if (held && isSubclass(held, objectClass)) return true;
  }
  return false;
}

/** False if the schema lacks the class. */
export function hasClassNamed(entry: Entry, name: string, schema: Schema): boolean {
  const objectClass = schema.objectClass(name);
  return !!objectClass && hasObjectClass(entry, objectClass, schema);
}

/** Whether the entry lists this very class; a subclass does not count. */
export function listsObjectClass(entry: Entry, objectClass: ObjectClass, schema: Schema): boolean {
  const names = findAttribute(entry, schema.builtIn('objectClass'))?.values ?? [];
  return names.some((name) => schema.objectClass(String(name)) === objectClass);
}
