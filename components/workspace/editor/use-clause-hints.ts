import { useEffect } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useClauseUsage } from '@/components/workspace/questions/use-clause-usage';
import type { EditorSession } from './editor-session';

/** Counts show only beside the very text that they were computed for. */
export function useClauseHints(session: EditorSession | undefined): void {
  const { draft, store } = useWorkspace();
  const usage = useClauseUsage().data;
  useEffect(() => {
    if (usage && store.current().draft === draft) session?.hints.show(draft.files, usage);
    else session?.hints.hide();
  }, [session, usage, draft, store]);
}
