import type { RevisionSummary } from '@/lib/services/workspaces/revisions';
import { isUnanswered } from '@/components/api/errors';
import { saveRevision } from '@/components/api/workspace/revisions';
import type { DraftStore } from './draft-store';

/** If this fails, for whatever reason, the draft is as it was. */
export async function saveDraft(
  workspaceId: string,
  store: DraftStore,
  message: string,
  baseRevision = store.current().base.number,
): Promise<RevisionSummary> {
  const { draft } = store.current();
  const saved = await saveRevision(workspaceId, { ...draft, message, baseRevision }).catch(
    (error: unknown) => {
      if (isUnanswered(error)) store.unanswered = draft;
      throw error;
    },
  );
  // Another tab may have edited the draft meanwhile.
  store.rebase({ ...saved, ...draft }, store.current().draft);
  return saved;
}
