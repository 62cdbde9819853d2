import dynamic from 'next/dynamic';
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import type { RevisionSummary } from '@/lib/services/workspaces/revisions';
import { FramedDiff } from '@/components/shared/diff/SnapshotDiff';
import { saveDraft } from '@/components/shared/draft/save-draft';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ImpactPanel } from '@/components/shared/impact/ImpactPanel';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { BrokenExpectations } from './BrokenExpectations';

// Merging needs the reader of configurations, which is large.
const ConflictDialog = dynamic(async () => (await import('./ConflictDialog')).ConflictDialog, { ssr: false });

interface SaveDialogProps {
  errorCount: number;
  onShow: (path: string, line: number) => void;
  onClose: () => void;
}

export function SaveDialog({ errorCount, onShow, onClose }: SaveDialogProps): ReactNode {
  const { id, head, base, draft, isDirty, store, refresh } = useWorkspace();
  const [message, setMessage] = useState('');
  const [mergeNotes, setMergeNotes] = useState<readonly string[]>([]);
  const announce = (revision: RevisionSummary): void =>
    void toast.success(
      revision.message === message.trim()
        ? `Saved revision ${revision.number}.`
        : `Nothing is left to save: your draft is the same as revision ${revision.number}.`,
      { id: `saved ${id} ${revision.number}` },
    );
  // If the save is refused, the refresh loads the newer revision, which opens the conflict dialog.
  const save = (): Promise<void> => saveDraft(id, store, message).finally(refresh).then(announce);
  // A save whose answer was lost, or one in another tab, leaves nothing to save here.
  const finish = useEffectEvent(() => {
    announce(base);
    onClose();
  });
  useEffect(() => {
    if (!isDirty) finish();
  }, [isDirty]);
  if (head.number > base.number) {
    const showClash = (path: string, line: number): void => {
      onClose();
      onShow(path, line);
    };
    return <ConflictDialog onClash={showClash} onMerged={setMergeNotes} onClose={onClose} />;
  }
  return (
    <FormDialog
      wide
      title="Save a revision"
      description="It joins the history. No server is changed."
      submitLabel="Save revision"
      onSubmit={save}
      onClose={onClose}
    >
      <Field label="Message">
        <Input
          required
          maxLength={500}
          placeholder="What changed, and why"
          value={message}
          onChange={({ target }) => setMessage(target.value)}
        />
      </Field>
      {mergeNotes.map((note) => (
        <Callout key={note} tone="warn">
          {note}
        </Callout>
      ))}
      {errorCount > 0 && (
        <Callout tone="warn">
          slapd would refuse this configuration: it has {countOf(errorCount, 'error')}. You can still save it.
        </Callout>
      )}
      {errorCount === 0 && <BrokenExpectations />}
      <ImpactPanel before={base} after={draft} />
      <FramedDiff before={base} after={draft} />
    </FormDialog>
  );
}
