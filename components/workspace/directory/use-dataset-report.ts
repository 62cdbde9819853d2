import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { DatasetReport } from '@/lib/explore/dataset-report';
import type { Snapshot } from '@/lib/workspace/snapshot';
import { draftId } from '@/components/shared/draft/draft-id';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation } from '@/components/shared/simulation/use-simulation';
import { NEVER_STALE } from '@/components/ui/never-stale';

/** The check of more entries would keep the worker from a screen's own questions for seconds. */
const MAX_CHECKED_UNASKED = 10_000;

/** Which entries would not load under `after`. A large dataset is checked only once the user has asked. */
export function useDatasetReport(
  before: Snapshot | undefined,
  after: Snapshot,
  isAsked: boolean,
): UseQueryResult<DatasetReport | null> {
  const { dataset } = useWorkspace();
  const { run } = useSimulation();
  return useQuery({
    ...NEVER_STALE,
    queryKey: ['dataset-report', before && draftId(before), draftId(after), dataset?.url],
    queryFn: ({ signal }) => run('datasetReport', { before, after }, signal),
    enabled: !!dataset && (isAsked || dataset.entryCount <= MAX_CHECKED_UNASKED),
  });
}
