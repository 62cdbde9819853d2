// Makes sure that slapd goes back to the default when an attribute is deleted from an entry.
import { deleteEffectIn } from '@/lib/config/catalog/catalog';
import { type AnyAttributeName, isAttribute } from '@/lib/config/catalog/names';
import type { DeleteEffect } from '@/lib/config/catalog/types';
import { defaultValue, isDefault } from '@/lib/config/meaning/defaults';
import { type ConfigValue, sameTexts, valueText } from '@/lib/config/meaning/values';
import { attributesOfNodes } from '../model/pairing';
import { commonSettingsEntry, type ConfigNode } from '../model/tree';

export function deleteEffectOf(node: ConfigNode, attribute: AnyAttributeName): DeleteEffect | undefined {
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

function valuesInsteadOfDelete(
  node: ConfigNode,
  name: AnyAttributeName,
  present: readonly ConfigValue[],
): readonly ConfigValue[] {
  const common = node.commonValues(name);
  if (common.length > 0) return common;
  const entry = node.entryOf(name);
  if (!entry || deleteEffectOf(node, name) !== 'default-stays') return [];
  return isDefault({ entry, items: present }, node) ? present : [{ value: defaultValue(entry, node) }];
}

/** Without this flag, a proxy passes on anonymously what it should refuse. */
function withPrescriptiveFlag(item: ConfigValue): ConfigValue {
  const text = valueText(item);
  if (/\bflags="?[\w,-]*prescriptive/i.test(text)) return item;
  const flagged = text.replace(/\bflags="?/i, '$&prescriptive,');
  return { value: flagged === text ? `${text} flags=prescriptive` : flagged };
}

/**
 * A proxy's target copies the common settings only when it is created, so a changed one must be written to
 * the target too.
 */
export function copyCommonSettings(present: ConfigNode, wanted: ConfigNode): void {
  const holders = [wanted, present].flatMap((node) => commonSettingsEntry(node) ?? []);
  for (const name of attributesOfNodes(...holders)) {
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
    if (!wanted.get(name)) wanted.set(name, valuesInsteadOfDelete(wanted, name, items));
    else if (isAttribute(name, 'olcDbIDAssertBind') && !sameTexts(items, wanted.items(name)))
      wanted.set(name, wanted.items(name).map(withPrescriptiveFlag));
  }
}
