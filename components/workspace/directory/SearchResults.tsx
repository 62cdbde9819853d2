'use client';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { Answered } from '@/components/shared/simulation/Answered';
import { NodeList, type NodeSelection } from '@/components/shared/tree/NodeList';
import { NEVER_STALE } from '@/components/ui/never-stale';
import type { OpenDirectory } from './use-dataset-directory';

const LIMIT = 100_000;

export function SearchResults({
  source,
  filter,
  ...selection
}: NodeSelection & { source: OpenDirectory; filter: string }): ReactNode {
  const results = useQuery({
    ...NEVER_STALE,
    queryKey: [...source.key, 'search', filter],
    queryFn: async () => {
      const { nodes, isCutOff } = await source.directory.search({
        base: '',
        scope: 'sub',
        filter,
        limit: LIMIT,
      });
      return { rows: nodes.map((node) => ({ node, depth: 0, isOpen: false })), isCutOff };
    },
  });
  return (
    <Answered query={results}>
      {({ rows, isCutOff }) => (
        <>
          <p role="status" className="px-3 pt-2 text-xs text-muted">
            {rows.length === 0 ? 'No entry matches.' : countOf(rows.length, 'entry', 'entries')}
            {isCutOff && <span className="text-warn"> · cut off by a size limit</span>}
          </p>
          {rows.length > 0 && <NodeList label="Search results" rows={rows} {...selection} />}
        </>
      )}
    </Answered>
  );
}
