// The keys under which each kind of index lists an entry.
import { type Attribute, normalValues } from '../entry';
import { soundsOf } from '../matching/approximate';
import { OBJECT_CLASS_MATCH } from '../matching/rules';
import type { Schema } from '../schema/schema';
import { lineageOf } from '../schema/types';
import { type Value, toByteString } from '../value';

export type IndexKind = (attribute: Attribute, schema: Schema) => readonly string[];

export function keyOfValue(normal: Value): string {
  return typeof normal === 'string' ? normal : toByteString(normal);
}

/** An entry is also listed under the classes that its own inherit from. */
export const BY_VALUE: IndexKind = (attribute, schema) => {
  const keys = normalValues(attribute, schema).map(keyOfValue);
  if (attribute.description.type.equality !== OBJECT_CLASS_MATCH) return keys;
  return keys.flatMap((name) => {
    const objectClass = schema.objectClass(name);
    return objectClass ? [name, ...[...lineageOf(objectClass)].map((each) => each.name)] : name;
  });
};

export const PRESENT = '';

export const BY_PRESENCE: IndexKind = () => [PRESENT];

export const BY_SOUND: IndexKind = (attribute, schema) =>
  normalValues(attribute, schema).flatMap((value) => soundsOf(String(value)));

const FRAGMENT_LENGTH = 3;
/** Marks where a value begins and ends, so that even one letter there makes a fragment. */
export const EDGE = '\0'.repeat(FRAGMENT_LENGTH - 1);

export function fragmentsOf(bytes: string): string[] {
  const fragments = [];
  for (let at = 0; at + FRAGMENT_LENGTH <= bytes.length; at++)
    fragments.push(bytes.slice(at, at + FRAGMENT_LENGTH));
  return fragments;
}

export const BY_FRAGMENT: IndexKind = (attribute, schema) =>
  normalValues(attribute, schema).flatMap((value) => fragmentsOf(EDGE + toByteString(value) + EDGE));
