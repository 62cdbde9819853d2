import type { CatalogEntry } from '@/lib/config/catalog/types';
import type { ConfigNode } from './tree';
import type { StepFlag, ValueChange } from './types';

const ACCESS = /^(access|add_content_acl|rootdn|authz-\w+|authid-rewrite)$/;

function flagsOfSetting({ live, name, secret, liveRemoval }: CatalogEntry, writes: boolean): StepFlag[] {
  if (ACCESS.test(name)) return ['access'];
  if (live === 'may-lock-out' || name === 'allow' || (secret === 'arguments' && live === 'immediate'))
    return ['security'];
  if (live === 'reindex') return writes ? ['reindex', 'may-stall'] : [];
  if (live === 'tls' || live === 'restart' || live === 'reload-data') return [live];
  return liveRemoval === 'restart' && !writes ? ['restart'] : [];
}

/** Whether slapd keeps a value that is written to this attribute of `node`. */
export function isForGood(node: ConfigNode, attribute: string): boolean {
  const entry = node.entryOf(attribute);
  return entry?.live === 'add-only' || (entry?.liveRemoval === 'never' && !node.get(attribute));
}

/** `node` is the entry before the changes. */
export function flagsOfChanges(node: ConfigNode, changes: readonly ValueChange[]): StepFlag[] {
  const written = new Set(
    changes.filter(({ operation }) => operation !== 'delete').map((each) => each.attribute),
  );
  const flags = changes.flatMap(({ attribute }): StepFlag[] => {
    const entry = node.entryOf(attribute);
    if (isForGood(node, attribute)) return ['irreversible'];
    return entry ? flagsOfSetting(entry, written.has(attribute)) : [];
  });
  return [...new Set(flags)];
}

/** Of adding or deleting a whole entry. Its own data is as new as it is, so nothing is reindexed. */
export function flagsOfEntry(node: ConfigNode): StepFlag[] {
  const flags = [...node.attributes.values()].flatMap(({ entry }) =>
    entry ? flagsOfSetting(entry, true) : [],
  );
  const isGuard = node.kind === 'overlay' && /^(ppolicy|otp|remoteauth|pbind)$/.test(node.name);
  return [...new Set([...flags, ...(isGuard ? (['security'] as const) : [])])].filter(
    (flag) => flag === 'access' || flag === 'security',
  );
}
