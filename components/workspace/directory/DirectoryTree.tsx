'use client';
import { useQuery } from '@tanstack/react-query';
import { EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { DirectoryNode } from '@/lib/ldap/dataset/directory';
import { Simulated } from '@/components/shared/simulation/Simulated';
import { NodeList, type NodeSelection } from '@/components/shared/tree/NodeList';
import { useTreeRows } from '@/components/shared/tree/use-tree-rows';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { NEVER_STALE } from '@/components/ui/never-stale';
import type { OpenDirectory } from './use-dataset-directory';

interface DirectoryTreeProps extends NodeSelection {
  source: OpenDirectory;
}

function Tree({
  source,
  roots,
  ...selection
}: DirectoryTreeProps & { roots: readonly DirectoryNode[] }): ReactNode {
  const { rows, toggle } = useTreeRows(source, roots, selection.selected);
  return <NodeList label="Entries" rows={rows} onToggle={toggle} {...selection} />;
}

export function DirectoryTree(props: DirectoryTreeProps): ReactNode {
  const { directory, key } = props.source;
  const roots = useQuery({ ...NEVER_STALE, queryKey: [...key, 'roots'], queryFn: () => directory.roots() });
  return (
    <Simulated query={roots}>
      {({ nodes }) =>
        nodes.length > 0 ? (
          <Tree {...props} roots={nodes} />
        ) : (
          <EmptyState icon={EyeOff} title="Nothing to see">
            No entry is visible.
          </EmptyState>
        )
      }
    </Simulated>
  );
}
