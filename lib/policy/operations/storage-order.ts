import type { Entry } from '@/lib/ldap/entry';
import { type NormalDn, leadingRdn, parentDn } from '@/lib/ldap/normal-dn';
import { compareValues, toByteString } from '@/lib/ldap/value';
import { valueAt } from '../memo';
import { countCandidates } from './candidates';
import type { ScanPart } from './scan';
import type { SearchRequest } from './search';

/** mdb keeps siblings by the length of their RDN, and then by its bytes. */
function bySiblingOrder(a: Entry, b: Entry): number {
  const [first, second] = [leadingRdn(a.normalDn), leadingRdn(b.normalDn)];
  return toByteString(first).length - toByteString(second).length || compareValues(first, second);
}

function siblingsFirst(entries: readonly Entry[]): Entry[] {
  const inScope = new Set(entries.map(({ normalDn }) => normalDn));
  const children = new Map<NormalDn | undefined, Entry[]>();
  for (const entry of entries) {
    const parent = parentDn(entry.normalDn);
    valueAt(children, inScope.has(parent) ? parent : undefined, () => []).push(entry);
  }
  const below = (dn: NormalDn | undefined): Entry[] => {
    const siblings = (children.get(dn) ?? []).sort(bySiblingOrder);
    return [...siblings, ...siblings.flatMap(({ normalDn }) => below(normalDn))];
  };
  return below(undefined);
}

/** The number that mdb compares with its candidates to choose how it scans. */
export function scopeSize({ scope }: ScanPart, entriesInScope: number): number {
  return entriesInScope + (scope === 'children' ? 1 : 0);
}

/** mdb walks the tree where the scope is smaller than what the indexes leave, and else goes in the order of loading. */
export function inStorageOrder(
  part: ScanPart,
  entries: readonly Entry[],
  { filter, pageSize, order }: SearchRequest,
): readonly Entry[] {
  // It keeps the size of the alias's own subtree.
  const size = order === 'alias' && part.scope !== 'one' ? 1 : scopeSize(part, entries.length);
  const walksTree = !pageSize && size < countCandidates(part.store, filter).atLeast;
  return walksTree ? siblingsFirst(entries) : entries;
}
