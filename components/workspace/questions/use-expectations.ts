import type { UseQueryResult } from '@tanstack/react-query';
import { toast } from 'sonner';
import { EXPECTATIONS_FILE } from '@/lib/analysis/expectations/file';
import type * as Pins from '@/lib/analysis/expectations/pin';
import type { ExpectationReport } from '@/lib/explore/expectations';
import { fileAt, withFiles, type Snapshot } from '@/lib/workspace/snapshot';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulated } from '@/components/shared/simulation/use-simulation';

/** The draft's expectations, run again as it changes. A draft without any starts no simulation. */
export function useExpectations(): UseQueryResult<ExpectationReport> {
  const { draft } = useWorkspace();
  return useSimulated('expectationReport', fileAt(draft, EXPECTATIONS_FILE)?.text);
}

export function withExpectations(draft: Snapshot, text: string): Snapshot {
  return withFiles(draft, [{ path: EXPECTATIONS_FILE, encoding: 'utf-8', text }]);
}

type Rewrite = (pins: typeof Pins, text: string | undefined) => string;

/** Rewrites the expectations file of the draft, and says how that went. */
export function useRewriteExpectations(): (rewrite: Rewrite, done: string) => Promise<void> {
  const { store } = useWorkspace();
  return async (rewrite, done) => {
    try {
      // The YAML library is large, and most visits never pin.
      const pins = await import('@/lib/analysis/expectations/pin');
      const text = rewrite(pins, fileAt(store.current().draft, EXPECTATIONS_FILE)?.text);
      store.edit((draft) => withExpectations(draft, text));
      toast.success(done);
    } catch (error) {
      toast.error((error as Error).message);
    }
  };
}
