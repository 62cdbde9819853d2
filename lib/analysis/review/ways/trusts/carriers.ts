import { valueAt } from '@/lib/base/memo';
import { type Entry, objectClassesOf, findAttribute } from '@/lib/ldap/entry';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type AttributeDescription, isSubtypeOf } from '@/lib/ldap/schema/types';

const known = new WeakMap<AttributeDescription, Map<string, AttributeDescription[]>>();

/** The attribute, and those of its subtypes that the entry may hold: a test of it sees their values too. */
export function carriersOf(
  entry: Entry,
  attribute: AttributeDescription,
  schema: Schema,
): AttributeDescription[] {
  const classes = findAttribute(entry, schema.builtIn('objectClass'))?.values.join() ?? '';
  return valueAt(
    valueAt(known, attribute, () => new Map<string, AttributeDescription[]>()),
    classes,
    () => {
      const subtypes = objectClassesOf(entry, schema)
        .flatMap(({ must, may }) => [...must, ...may])
        .filter((type) => type !== attribute.type && isSubtypeOf(type, attribute.type));
      return [attribute, ...[...new Set(subtypes)].flatMap(({ name }) => schema.describe(name) ?? [])];
    },
  );
}
