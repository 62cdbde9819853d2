import type { Value } from '@/lib/ldap/value';
import type { RawEntry } from './types';

export function valuesOf(entry: RawEntry | undefined, name: string): readonly Value[] {
  const wanted = name.toLowerCase();
  return entry?.attributes.find((attribute) => attribute.name.toLowerCase() === wanted)?.values ?? [];
}

export function textsOf(entry: RawEntry | undefined, name: string): string[] {
  return valuesOf(entry, name).filter((value) => typeof value === 'string');
}

export function textOf(entry: RawEntry | undefined, name: string): string | undefined {
  return textsOf(entry, name)[0];
}
