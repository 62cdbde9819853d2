import { useQuery } from '@tanstack/react-query';
import { useRef, type ReactNode } from 'react';
import { toast } from 'sonner';
import type { Revision } from '@/lib/services/workspaces/revisions';
import { isUnanswered } from '@/components/api/errors';
import { restoreRevision, revisionQuery } from '@/components/api/workspace/revisions';
import { FramedDiff } from '@/components/shared/diff/SnapshotDiff';
import { saveDraft } from '@/components/shared/draft/save-draft';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ImpactPanel } from '@/components/shared/impact/ImpactPanel';
import { FormDialog } from '@/components/ui/Dialog';
import { Checkbox } from '@/components/ui/forms/Field';

interface RestoreDialogProps {
  revision: Revision;
  onRestored: () => void;
  onClose: () => void;
}

export function RestoreDialog({ revision, onRestored, onClose }: RestoreDialogProps): ReactNode {
  const { id, head, isDirty, canEdit, store, refresh } = useWorkspace();
  const { data: newest } = useQuery(revisionQuery(id, head.number, canEdit));
  // Sent again on the same base, a restore whose answer was lost is not made twice.
  const unansweredBase = useRef<number>(undefined);
  const restore = async (form: FormData): Promise<void> => {
    try {
      const message = `Draft kept before restoring revision ${revision.number}`;
      const latest = form.has('keepDraft') ? await saveDraft(id, store, message, head.number) : head;
      const baseNumber = (latest === head && unansweredBase.current) || latest.number;
      const restored = await restoreRevision(id, revision.number, baseNumber).catch((error: unknown) => {
        unansweredBase.current = isUnanswered(error) ? baseNumber : undefined;
        throw error;
      });
      store.rebase({ ...revision, ...restored });
      toast.success(`Restored revision ${revision.number} as revision ${restored.number}.`);
    } finally {
      await refresh();
    }
    onRestored();
  };
  return (
    <FormDialog
      wide
      title={`Restore revision ${revision.number}?`}
      description={`This adds a new revision with its files, and rewrites nothing. Below is what changes from revision ${head.number}.`}
      submitLabel="Restore"
      onSubmit={restore}
      onClose={onClose}
    >
      {isDirty && (
        <Checkbox
          name="keepDraft"
          defaultChecked
          label="Keep my unsaved changes in the history, as a revision of their own"
        />
      )}
      {newest && <ImpactPanel before={newest} after={revision} />}
      {newest && <FramedDiff before={newest} after={revision} />}
    </FormDialog>
  );
}
