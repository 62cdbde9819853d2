import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { toast } from 'sonner';
import { applyFixes } from '@/lib/check/fix';
import type { Fix } from '@/lib/config/diagnostic';
import { withFiles, type Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulation, type Simulation } from '@/components/shared/simulation/use-simulation';
import { NEVER_STALE } from '@/components/ui/never-stale';

/** An answer with the draft that it is about. Its fixes hold offsets, which fit no other text. */
export interface ForDraft<T> {
  readonly answer: T;
  readonly draft: Snapshot;
}

type Ask<T> = (run: Simulation['run'], draft: Snapshot, signal: AbortSignal) => Promise<T>;

/** Asks again whenever the draft, the dataset or the traffic changes. */
export function useAnswerForDraft<T>(
  key: readonly unknown[],
  ask: Ask<T>,
  keepsLast = false,
): UseQueryResult<ForDraft<T>> {
  const { draft } = useWorkspace();
  const { version, run } = useSimulation();
  return useQuery<ForDraft<T>>({
    ...NEVER_STALE,
    queryKey: ['for-draft', version, ...key],
    queryFn: async ({ signal }) => ({ answer: await ask(run, draft, signal), draft }),
    placeholderData: (last) => (keepsLast ? last : undefined),
  });
}

export function withFix(draft: Snapshot, fix: Fix): Snapshot {
  return withFiles(draft, applyFixes(draft.files, [fix]));
}

/** Applies a fix that was made for `draft`, unless the draft has changed since. Tells whether it did. */
export function useApplyFix(): (draft: Snapshot, fix: Fix, done: string) => boolean {
  const { store } = useWorkspace();
  return (draft, fix, done) => {
    if (store.current().draft !== draft) {
      toast.error('The draft has changed meanwhile. Wait for the new answer, and try again.');
      return false;
    }
    store.edit(() => withFix(draft, fix));
    toast.success(done);
    return true;
  };
}
