'use client';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import { countOf } from '@/lib/base/plural';
import { useWorkspace, type Workspace } from '@/components/shared/draft/use-workspace';

type UsageQuery = UseQueryResult<ClauseUsage | null>;

function noteOn({ data: usage, error }: UsageQuery, { canEdit, dataset }: Workspace): string {
  if (!canEdit) return 'How many logged requests each clause decides is hidden from viewers.';
  if (!dataset) return 'Upload a dataset to see how many logged requests each clause decides.';
  if (error) return `The logged requests were not counted. ${error.message}`;
  if (usage === undefined) return 'Counting the logged requests that each clause decides…';
  if (usage === null) return 'The logged requests are not counted while the draft has errors.';
  const unused = usage.clauses.filter(({ requests }) => requests === 0).length;
  return [
    `Beside each clause: the logged requests that it decides. ${unused} of the draft’s ${countOf(usage.clauses.length, 'clause')} decided none.`,
    usage.isEstimate && 'The counts are scaled up from the values that the traffic keeps.',
    usage.undetermined > 0 &&
      `${countOf(usage.undetermined, 'request')} could not be run, and may need any clause.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** Explains the counts beside the clauses, or why there are none. It needs a workspace with traffic. */
export function UsageNote({ query }: { query: UsageQuery }): ReactNode {
  const workspace = useWorkspace();
  return (
    workspace.traffic && <p className="border-b px-3 py-1.5 text-xs text-muted">{noteOn(query, workspace)}</p>
  );
}
