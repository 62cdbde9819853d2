// What becomes of a setting in slapd's memory when it leaves an entry.
import { type Removal, removalIn } from '@/lib/config/catalog/running';
import { defaultValue, isDefault } from './meaning/defaults';
import { plainName } from './meaning/spelling';
import type { ConfigNode, Item } from './tree';

export function removalOf(node: ConfigNode, attribute: string): Removal | undefined {
  const entry = node.entryOf(attribute);
  if (!entry) return undefined;
  const name = plainName(entry);
  const known = removalIn(node.release, entry);
  if (known) return known;
  // A delete leaves these with nothing, or switched off, whatever slapd would start with.
  const losesDefault =
    name === 'lastmod'
      ? node.is('ldap')
      : name === 'schemadn'
        ? node.is('frontend')
        : entry.form === 'boolean' && defaultValue(entry, node) === 'TRUE';
  return losesDefault ? 'default-stays' : undefined;
}

/** What an entry must hold in place of `present`, for slapd to act as if it had no such attribute. */
export function inPlaceOfRemoval(node: ConfigNode, name: string, present: readonly Item[]): readonly Item[] {
  const entry = node.entryOf(name);
  if (!entry || present.length === 0 || removalOf(node, name) !== 'default-stays') return [];
  return isDefault({ name, entry, items: present }, node) ? present : [{ value: defaultValue(entry, node) }];
}
