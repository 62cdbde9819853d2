import { valueAt } from '@/lib/base/memo';
import { type Entry, objectClassesOf } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import {
  type AttributeDescription,
  type AttributeType,
  type ObjectClass,
  isSubtypeOf,
} from '@/lib/ldap/schema/types';

const subtypes = new WeakMap<AttributeType, Map<ObjectClass, AttributeType[]>>();

function subtypesIn(objectClass: ObjectClass, of: AttributeType): AttributeType[] {
  const known = valueAt(subtypes, of, () => new Map<ObjectClass, AttributeType[]>());
  return valueAt(known, objectClass, () =>
    [...objectClass.must, ...objectClass.may].filter((type) => type !== of && isSubtypeOf(type, of)),
  );
}

/** The attribute, and those of its subtypes that the entry may hold: a test of it sees their values too. */
export function carriersOf(
  entry: Entry,
  attribute: AttributeDescription,
  schema: Schema,
): AttributeDescription[] {
  const types = objectClassesOf(entry, schema).flatMap((objectClass) =>
    subtypesIn(objectClass, attribute.type),
  );
  return [attribute, ...[...new Set(types)].flatMap(({ name }) => schema.describe(name) ?? [])];
}
