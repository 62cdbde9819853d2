// What becomes of a setting in slapd's memory when it leaves an entry.
import { deleteEffectIn } from '@/lib/config/catalog/catalog';
import type { DeleteEffect } from '@/lib/config/catalog/types';
import { defaultValue, isDefault } from '@/lib/config/meaning/defaults';
import { commonHolder } from '../model/tree';
import { attributeNames } from '../model/pairing';
import { type ConfigValue, sameTexts, textOf } from '@/lib/config/meaning/values';
import type { ConfigNode } from '../model/tree';
import { type AnyAttributeName, isAttribute } from '@/lib/config/catalog/names';

export function removalOf(node: ConfigNode, attribute: AnyAttributeName): DeleteEffect | undefined {
  const entry = node.entryOf(attribute);
  if (!entry) return undefined;
  const { name } = entry;
  const known = deleteEffectIn(entry, node.release);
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

function inPlaceOfRemoval(
  node: ConfigNode,
  name: AnyAttributeName,
  present: readonly ConfigValue[],
): readonly ConfigValue[] {
  const common = node.commonValues(name);
  if (common.length > 0) return common;
  const entry = node.entryOf(name);
  if (!entry || removalOf(node, name) !== 'default-stays') return [];
  return isDefault({ entry, items: present }, node) ? present : [{ value: defaultValue(entry, node) }];
}

/** Without this flag, a proxy passes on anonymously what it should refuse. */
function prescriptive(item: ConfigValue): ConfigValue {
  const text = textOf(item);
  if (/\bflags="?[\w,-]*prescriptive/i.test(text)) return item;
  const flagged = text.replace(/\bflags="?/i, '$&prescriptive,');
  return { value: flagged === text ? `${text} flags=prescriptive` : flagged };
}

/** A proxy's target copies the common settings only as it is made, so it must be given a new one itself. */
export function passOnCommonSettings(present: ConfigNode, wanted: ConfigNode): void {
  const holders = [wanted, present].flatMap((node) => commonHolder(node) ?? []);
  for (const name of attributeNames(...holders)) {
    const [old, now] = [present.commonValues(name), wanted.commonValues(name)];
    const entry = wanted.entryOf(name);
    if (!entry || present.get(name) || wanted.get(name) || sameTexts(old, now)) continue;
    const fallback = defaultValue(entry, wanted);
    wanted.set(name, now.length > 0 || !fallback ? now : [{ value: fallback }]);
  }
}

/** Spells out in `wanted` each default that slapd would lose as it deletes the values of `present`. */
export function keepDefaults(present: ConfigNode, wanted: ConfigNode): void {
  for (const { name, items } of present.attributes.values()) {
    if (!wanted.get(name)) wanted.set(name, inPlaceOfRemoval(wanted, name, items));
    else if (isAttribute(name, 'olcDbIDAssertBind') && !sameTexts(items, wanted.items(name)))
      wanted.set(name, wanted.items(name).map(prescriptive));
  }
}
