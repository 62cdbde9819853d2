import { valueAt } from '@/lib/base/memo';
import { type NormalDn, inScope, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { byLengthAndBytes } from '@/lib/ldap/value';
import { type Candidates, findCandidates } from './candidates';
import { type ScanPart, databaseSize, scopeSize } from './scope';

/** mdb keeps siblings by the length of their RDN, and then by its bytes. */
function bySiblingOrder(a: Entry, b: Entry): number {
  return byLengthAndBytes(leadingRdn(a.normalDn), leadingRdn(b.normalDn));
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

interface Scan {
  readonly filter: Filter;
  readonly pageSize?: number;
}

/** mdb walks the tree where the scope is smaller than what the indexes leave. Undefined if that cannot be told. */
export function walksTree(
  part: ScanPart,
  { filter, pageSize }: Scan,
  counted?: Candidates,
): boolean | undefined {
  const size = scopeSize(part);
  const { server } = part.database;
  const { dataset } = server;
  if (pageSize || size >= databaseSize(part.database) + dataset.nextPosition - dataset.size) return false;
  const { atLeast, atMost, isRange } = counted ?? findCandidates(part, filter);
  // The range of all IDs keeps those of deleted entries.
  const isAll = isRange && atLeast === databaseSize(part.database);
  const hasGap = (): boolean => dataset.gaps.some((dn) => server.databaseOf(dn) === part.database);
  return size < atLeast || (isAll && size === atLeast && hasGap()) || (size < atMost && undefined);
}

export function inTreeOrder(part: ScanPart, entries: readonly Entry[]): readonly Entry[] {
  const wanted = new Set(entries);
  return siblingsFirst(withAncestors(part, entries)).filter((entry) => wanted.has(entry));
}

/** Takes entries in the order of loading, which is also slapd's unless it walks the tree. */
export function inStorageOrder(
  part: ScanPart,
  entries: readonly Entry[],
  scan: Scan,
  counted?: Candidates,
): readonly Entry[] {
  return entries.length > 1 && walksTree(part, scan, counted) ? inTreeOrder(part, entries) : entries;
}
