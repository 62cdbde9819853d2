import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { ClauseUsage } from '@/lib/analysis/replay/types';
import { countOf } from '@/lib/base/plural';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { NEVER_STALE } from '@/components/ui/never-stale';

/** Longer than the pause between two keys. */
const DEBOUNCE_MS = 500;

/** How many logged requests each clause of the draft decides. An answer for an earlier draft is never given. */
export function useClauseUsage(): UseQueryResult<ClauseUsage | null> {
  const { traffic, dataset, canEdit } = useWorkspace();
  const { version, runInBackground } = useSimulation();
  return useQuery({
    ...NEVER_STALE,
    queryKey: ['clause-usage', version],
    queryFn: async ({ signal }) => {
      await new Promise((resolve) => setTimeout(resolve, DEBOUNCE_MS));
      return runInBackground('clauseUsage', null, signal);
    },
    enabled: !!traffic && !!dataset && canEdit,
  });
}

/** Where some requests were not run, one of those may be the clause's. */
export function describeUsage(requests: number, { isEstimate, undetermined }: ClauseUsage): string {
  if (requests > 0) return `${isEstimate ? 'about ' : ''}${countOf(requests, 'request')}`;
  return isEstimate || undetermined > 0 ? 'no request seen' : 'no request';
}
