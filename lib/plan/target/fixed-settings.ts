// Settings that a running slapd cannot change where they stand.
import { capitalized } from '@/lib/base/sentence';
import { attributeNames } from '../model/pairing';
import { keepDefaults, passOnCommonSettings, removalOf } from './removal';
import { isRemovable } from './target';
import { hasCertificates, keepsTlsOn } from '../steps/tls';
import { sameTexts } from '@/lib/config/meaning/values';
import type { ConfigNode } from '../model/tree';
import { placeOf, settingName } from '../render/wording';
import type { AnyAttributeName } from '@/lib/config/catalog/names';

export interface Notes {
  readonly leftovers: string[];
  readonly warnings: string[];
}

function fixedChanges(node: ConfigNode, origin: ConfigNode): AnyAttributeName[] {
  const switchesTlsOff = keepsTlsOn(node) && hasCertificates(origin);
  return attributeNames(node, origin).filter((name) => {
    const entry = node.entryOf(name);
    const isFixed =
      entry?.liveEdit === 'anew' ||
      (entry?.live === 'tls' && switchesTlsOff) ||
      (removalOf(node, name) === 'never' && !node.get(name));
    return isFixed && !sameTexts(origin.items(name), node.items(name));
  });
}

/** Deleting either value of olcDisabled opens the database, and one that is open already does not survive that. */
function isSwitchedOn(node: ConfigNode | undefined): boolean {
  return node?.texts('olcDisabled')[0] === 'FALSE';
}

/** Makes a target reachable: an overlay is made anew for such a change, and any other entry keeps its value. */
export function settleFixedSettings(target: ConfigNode): Notes {
  const notes: Notes = { leftovers: [], warnings: [] };
  for (const node of target.all()) {
    const { origin } = node;
    if (isSwitchedOn(node) && !isSwitchedOn(origin)) node.set('olcDisabled', []);
    if (!origin) continue;
    passOnCommonSettings(origin, node);
    keepDefaults(origin, node);
    const names: AnyAttributeName[] = [
      ...fixedChanges(node, origin),
      ...(isSwitchedOn(origin) && !isSwitchedOn(node) ? (['olcDisabled'] as const) : []),
    ];
    const [first] = names;
    if (first && node.kind === 'overlay' && isRemovable(origin)) {
      for (const each of node.all()) each.origin = undefined;
      notes.warnings.push(
        `${capitalized(placeOf(node))} is removed and added again, since a running slapd cannot change its ${settingName(node, first)}. Operations in between pass without it.`,
      );
      continue;
    }
    for (const name of names) {
      node.set(name, origin.items(name));
      notes.leftovers.push(
        `In ${placeOf(node)}, ${settingName(node, name)} stays as it is: a running slapd cannot make this change.`,
      );
    }
  }
  return notes;
}
