// Handles the settings that a running slapd cannot change in an existing entry.
import { capitalized } from '@/lib/base/sentence';
import type { AnyAttributeName } from '@/lib/config/catalog/names';
import { sameTexts } from '@/lib/config/meaning/values';
import { attributesOfNodes } from '../model/pairing';
import type { ConfigNode } from '../model/tree';
import { describeNode, settingName } from '../render/wording';
import { hasCertificates, keepsTlsOn } from '../steps/tls';
import { keepDefaults, copyCommonSettings, deleteEffectOf } from './removal';
import { isRemovable } from './target';

export interface Notes {
  readonly leftovers: string[];
  readonly warnings: string[];
}

function impossibleChanges(node: ConfigNode, origin: ConfigNode): AnyAttributeName[] {
  const switchesTlsOff = keepsTlsOn(node) && hasCertificates(origin);
  return attributesOfNodes(node, origin).filter((name) => {
    const entry = node.entryOf(name);
    const isUnchangeable =
      entry?.liveEdit === 'on-create' ||
      (entry?.live === 'tls' && switchesTlsOff) ||
      (deleteEffectOf(node, name) === 'never' && !node.get(name));
    return isUnchangeable && !sameTexts(origin.items(name), node.items(name));
  });
}

/** Deleting either value of olcDisabled opens the database, which crashes slapd if it is open already. */
function isSwitchedOn(node: ConfigNode | undefined): boolean {
  return node?.texts('olcDisabled')[0] === 'FALSE';
}

/**
 * Adjusts a target so that it can be reached: an overlay is removed and added again, and any other entry
 * keeps its value.
 */
export function resolveUnchangeableSettings(target: ConfigNode): Notes {
  const notes: Notes = { leftovers: [], warnings: [] };
  for (const node of target.all()) {
    const { origin } = node;
    if (isSwitchedOn(node) && !isSwitchedOn(origin)) node.set('olcDisabled', []);
    if (!origin) continue;
    copyCommonSettings(origin, node);
    keepDefaults(origin, node);
    const names: AnyAttributeName[] = [
      ...impossibleChanges(node, origin),
      ...(isSwitchedOn(origin) && !isSwitchedOn(node) ? (['olcDisabled'] as const) : []),
    ];
    const [first] = names;
    if (first && node.kind === 'overlay' && isRemovable(origin)) {
      for (const each of node.all()) each.origin = undefined;
      notes.warnings.push(
        `${capitalized(describeNode(node))} is removed and added again, since a running slapd cannot change its ${settingName(node, first)}. Operations in between pass without it.`,
      );
      continue;
    }
    for (const name of names) {
      node.set(name, origin.items(name));
      notes.leftovers.push(
        `In ${describeNode(node)}, ${settingName(node, name)} stays as it is: a running slapd cannot make this change.`,
      );
    }
  }
  return notes;
}
