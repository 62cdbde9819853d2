import { valueAt } from '@/lib/base/memo';
import { type NormalDn, inScope, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { compareValues, toByteString } from '@/lib/ldap/value';
import { countCandidates } from './candidates';
import { type ScanPart, countEntriesIn } from './scan';
import type { SearchRequest } from './search';

/** mdb keeps siblings by the length of their RDN, and then by its bytes. */
function bySiblingOrder(a: Entry, b: Entry): number {
  const [first, second] = [leadingRdn(a.normalDn), leadingRdn(b.normalDn)];
  return toByteString(first).length - toByteString(second).length || compareValues(first, second);
}

function siblingsFirst(entries: readonly Entry[]): Entry[] {
  const present = new Set(entries.map(({ normalDn }) => normalDn));
  const children = new Map<NormalDn | undefined, Entry[]>();
  for (const entry of entries) {
    const parent = parentDn(entry.normalDn);
    valueAt(children, present.has(parent) ? parent : undefined, () => []).push(entry);
  }
  const below = (dn: NormalDn | undefined): Entry[] => {
    const siblings = (children.get(dn) ?? []).sort(bySiblingOrder);
    return [...siblings, ...siblings.flatMap(({ normalDn }) => below(normalDn))];
  };
  return below(undefined);
}

/** Adds the entries' ancestors, which decide their order in a walk of the tree. */
function withAncestors({ database, base, scope }: ScanPart, entries: readonly Entry[]): Entry[] {
  const all = new Set(entries);
  for (const { normalDn } of all) {
    const parent = normalDn === base ? undefined : database.server.dataset.get(parentDn(normalDn));
    if (parent && inScope(parent.normalDn, base, scope)) all.add(parent);
  }
  return [...all];
}

/** The number that mdb compares with its candidates to choose how it scans. */
export function scopeSize(part: ScanPart): number {
  return countEntriesIn(part) + (part.scope === 'children' ? 1 : 0);
}

/** mdb walks the tree where the scope is smaller than what the indexes leave, and else goes in the order of loading. */
export function inStorageOrder(
  part: ScanPart,
  entries: readonly Entry[],
  { filter, pageSize, order }: Pick<SearchRequest, 'filter' | 'pageSize' | 'order'>,
): readonly Entry[] {
  // After following an alias, mdb still uses the size of the alias's own subtree.
  const size = order === 'alias' && part.scope !== 'one' ? 1 : scopeSize(part);
  const walksTree = !pageSize && size < countCandidates(part.database, filter).atLeast;
  if (!walksTree) return entries;
  const wanted = new Set(entries);
  return siblingsFirst(withAncestors(part, entries)).filter((entry) => wanted.has(entry));
}
