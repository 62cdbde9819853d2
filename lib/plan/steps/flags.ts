import { type AnyAttributeName, attributeFromInput, isDirective } from '@/lib/config/catalog/names';
import type { CatalogEntry } from '@/lib/config/catalog/types';
import { sameTexts } from '@/lib/config/meaning/values';
import { isSchemaAttribute } from '../model/definitions';
import type { ConfigNode } from '../model/tree';
import { deleteEffectOf } from '../target/removal';
import type { StepFlag, ValueChange, Write } from '../types';
import { keepsTlsOn } from './tls';

function flagsOfSetting(entry: CatalogEntry, writes: boolean): StepFlag[] {
  const { live, name, secret } = entry;
  if (
    isDirective(
      entry,
      'access',
      'add_content_acl',
      'rootdn',
      'authz-policy',
      'authz-regexp',
      'authid-rewrite',
    )
  )
    return ['access'];
  if (live === 'may-lock-out' || name === 'allow' || (secret === 'arguments' && live === 'immediate'))
    return ['security'];
  if (live === 'reindex') return writes ? ['reindex', 'may-stall'] : [];
  return live === 'tls' || live === 'restart' || live === 'reload-data' ? [live] : [];
}

/** slapd crashes as it deletes a syntax, or any definition that stands in the entry cn=config itself. */
export function isAddOnly(node: ConfigNode, attribute: AnyAttributeName): boolean {
  const entry = node.entryOf(attribute);
  const crashes = isSchemaAttribute(attribute) && (node.kind === 'global' || entry?.name === 'ldapsyntax');
  return crashes || entry?.live === 'add-only';
}

/** Whether a value that is written to this attribute of `node` cannot be removed again while slapd runs. */
export function isIrreversible(node: ConfigNode, attribute: AnyAttributeName): boolean {
  if (node.entryOf(attribute)?.live === 'tls') return keepsTlsOn(node);
  return isAddOnly(node, attribute) || (deleteEffectOf(node, attribute) === 'never' && !node.get(attribute));
}

function writtenBy(changes: readonly ValueChange[]): Set<string> {
  return new Set(changes.filter(({ operation }) => operation !== 'delete').map((each) => each.attribute));
}

/** Whether a deleted value stays in force until a restart. A single value does not if a new one overwrites it. */
function staysInForce(node: ConfigNode, changes: readonly ValueChange[]): boolean {
  const written = writtenBy(changes);
  const isOverwritten = (attribute: AnyAttributeName): boolean => {
    const entry = node.entryOf(attribute);
    return entry?.repeats !== 'ordered' && entry?.liveEdit !== 'replace';
  };
  return changes.some(
    ({ operation, attribute }) =>
      operation !== 'add' &&
      deleteEffectOf(node, attributeFromInput(attribute)) === 'restart' &&
      (!written.has(attribute) || !isOverwritten(attributeFromInput(attribute))),
  );
}

/** `node` is the entry before the changes, and `to` after them. */
export function flagsOfChanges(
  node: ConfigNode,
  to: ConfigNode,
  changes: readonly ValueChange[],
  undo: readonly Write[],
): StepFlag[] {
  const written = writtenBy(changes);
  const flags = changes.flatMap((change): StepFlag[] => {
    const attribute = attributeFromInput(change.attribute);
    const entry = node.entryOf(attribute);
    if (entry?.reopens && sameTexts(node.items(attribute), to.items(attribute))) return [];
    const own = entry ? flagsOfSetting(entry, written.has(attribute)) : [];
    return isIrreversible(node, attribute) ? ['irreversible', ...own] : own;
  });
  if (staysInForce(node, changes)) flags.push('restart');
  else if (undo.some((write) => write.kind === 'modify' && staysInForce(node, write.changes)))
    flags.push('restart-to-undo');
  return [...new Set(flags)];
}

/** The flags for adding or deleting a whole entry. A new database has no data yet, so nothing is reindexed. */
export function flagsOfEntry(node: ConfigNode): StepFlag[] {
  const flags = [...node.attributes.values()].flatMap(({ entry }) =>
    entry ? flagsOfSetting(entry, true) : [],
  );
  const affectsBinds = node.kind === 'overlay' && /^(ppolicy|otp|remoteauth|pbind)$/.test(node.name);
  return [...new Set([...flags, ...(affectsBinds ? (['security'] as const) : [])])].filter(
    (flag) => flag === 'access' || flag === 'security',
  );
}
