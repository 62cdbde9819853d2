'use client';
import { useMemo } from 'react';
import type { Viewer } from '@/lib/explore/viewed-directory';
import type { Directory } from '@/lib/ldap/dataset/directory';
import { useSimulation } from '@/components/shared/simulation/use-simulation';

/** A directory, with the key under which its answers may be cached. */
export interface OpenDirectory {
  readonly directory: Directory;
  readonly key: readonly unknown[];
}

/** The workspace's dataset: whole, or as the draft's rules show it to `viewer`. */
export function useDatasetDirectory(viewer?: Viewer): OpenDirectory {
  const { run, version } = useSimulation();
  return useMemo(
    () => ({
      key: ['simulation', version, 'directory', viewer],
      directory: {
        roots: () => run('roots', { viewer }),
        children: (dn) => run('children', { viewer, dn }),
        entry: (dn) => run('entry', { viewer, dn }),
        search: (search) => run('search', { viewer, search }),
      },
    }),
    [run, version, viewer],
  );
}
