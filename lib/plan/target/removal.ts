// What becomes of a setting in slapd's memory when it leaves an entry.
import { type Removal, removalIn } from '@/lib/config/catalog/removals';
import { defaultValue, isDefault } from '../meaning/defaults';
import { commonHolder, commonItems } from '../meaning/inheritance';
import { plainName } from '../meaning/spelling';
import { attributeNames } from '../model/pairing';
import { type ConfigNode, type Item, sameItems, textOf } from '../model/tree';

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

function inPlaceOfRemoval(node: ConfigNode, name: string, present: readonly Item[]): readonly Item[] {
  const common = commonItems(node, name);
  if (common.length > 0) return common;
  const entry = node.entryOf(name);
  if (!entry || removalOf(node, name) !== 'default-stays') return [];
  return isDefault({ name, entry, items: present }, node) ? present : [{ value: defaultValue(entry, node) }];
}

/** Without this flag, a proxy passes on anonymously what it should refuse. */
function prescriptive(item: Item): Item {
  const text = textOf(item);
  if (/\bflags="?[\w,-]*prescriptive/i.test(text)) return item;
  const flagged = text.replace(/\bflags="?/i, '$&prescriptive,');
  return { value: flagged === text ? `${text} flags=prescriptive` : flagged };
}

/** A proxy's target copies the common settings only as it is made, so it must be given a new one itself. */
export function passOnCommonSettings(present: ConfigNode, wanted: ConfigNode): void {
  const holders = [wanted, present].flatMap((node) => commonHolder(node) ?? []);
  for (const name of attributeNames(...holders)) {
    const [old, now] = [commonItems(present, name), commonItems(wanted, name)];
    const entry = wanted.entryOf(name);
    if (!entry || present.get(name) || wanted.get(name) || sameItems(old, now)) continue;
    const fallback = defaultValue(entry, wanted);
    wanted.set(name, now.length > 0 || !fallback ? now : [{ value: fallback }]);
  }
}

/** Spells out in `wanted` each default that slapd would lose as it deletes the values of `present`. */
export function keepDefaults(present: ConfigNode, wanted: ConfigNode): void {
  for (const { name, items } of present.attributes.values()) {
    if (!wanted.get(name)) wanted.set(name, inPlaceOfRemoval(wanted, name, items));
    else if (name === 'olcDbIDAssertBind' && !sameItems(items, wanted.items(name)))
      wanted.set(name, wanted.items(name).map(prescriptive));
  }
}
