'use client';
import { useQueries, type UseQueryResult } from '@tanstack/react-query';
import { useCallback, useMemo, useState } from 'react';
import type { DirectoryListing, DirectoryNode } from '@/lib/ldap/dataset/directory';
import { isWithin, parentDn, ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { NEVER_STALE } from '@/components/ui/never-stale';

export interface TreeRow {
  readonly node: DirectoryNode;
  readonly depth: number;
  readonly isOpen: boolean;
}

export interface Branch<Listing> {
  readonly listing: Listing | undefined;
  readonly error: Error | null | undefined;
}

const ROOTS_OPENED_AT_FIRST = 3;

function isAccessLog({ objectClasses }: DirectoryNode): boolean {
  return objectClasses.includes('auditContainer');
}

function ancestorsOf(dn: NormalDn | undefined): NormalDn[] {
  const parent = dn && parentDn(dn);
  return parent && parent !== ROOT_DN ? [parent, ...ancestorsOf(parent)] : [];
}

/** The rows of a tree whose branches load when they are opened. The way to `selected` opens by itself. */
export function useTreeRows<Listing extends Pick<DirectoryListing, 'nodes'>>(
  { directory, key }: { directory: { children(dn: string): Promise<Listing> }; key: readonly unknown[] },
  roots: readonly DirectoryNode[],
  selected: NormalDn | undefined,
): { rows: TreeRow[]; branches: ReadonlyMap<NormalDn, Branch<Listing>>; toggle: (dn: NormalDn) => void } {
  const [state, setState] = useState(() => ({
    selected,
    open: [
      ...new Set([
        ...roots
          .filter((root) => !isAccessLog(root))
          .slice(0, ROOTS_OPENED_AT_FIRST)
          .map(({ normalDn }) => normalDn),
        ...ancestorsOf(selected),
      ]),
    ],
  }));
  if (state.selected !== selected)
    setState({ selected, open: [...new Set([...state.open, ...ancestorsOf(selected)])] });
  // DNs above a suffix have no children to load.
  const open = useMemo(
    () => state.open.filter((dn) => roots.some(({ normalDn }) => isWithin(dn, normalDn))),
    [state.open, roots],
  );

  const branches = useQueries({
    queries: open.map((dn) => ({
      ...NEVER_STALE,
      queryKey: [...key, 'children', dn],
      queryFn: () => directory.children(dn),
    })),
    combine: useCallback(
      (results: UseQueryResult<Listing>[]) =>
        new Map(
          open.map((dn, index) => [dn, { listing: results[index]?.data, error: results[index]?.error }]),
        ),
      [open],
    ),
  });

  const rows = useMemo(() => {
    const flat: TreeRow[] = [];
    const add = (nodes: readonly DirectoryNode[], depth: number): void => {
      for (const node of nodes) {
        const branch = node.hasChildren ? branches.get(node.normalDn) : undefined;
        flat.push({ node, depth, isOpen: branch !== undefined });
        if (branch?.listing) add(branch.listing.nodes, depth + 1);
      }
    };
    add(roots, 0);
    return flat;
  }, [roots, branches]);

  const toggle = (dn: NormalDn): void =>
    setState({ selected, open: open.includes(dn) ? open.filter((each) => each !== dn) : [...open, dn] });
  return { rows, branches, toggle };
}
