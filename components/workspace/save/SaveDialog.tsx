import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import { FramedDiff } from '@/components/shared/diff/SnapshotDiff';
import { saveDraft } from '@/components/shared/draft/save-draft';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { ImpactPanel } from '@/components/shared/impact/ImpactPanel';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { BrokenExpectations } from './BrokenExpectations';
import { ConflictDialog } from './ConflictDialog';

interface SaveDialogProps {
  errorCount: number;
  onShow: (path: string, line: number) => void;
  onClose: () => void;
}

export function SaveDialog({ errorCount, onShow, onClose }: SaveDialogProps): ReactNode {
  const { id, head, base, draft, store, refresh } = useWorkspace();
  const [message, setMessage] = useState('');
  const save = async (): Promise<void> => {
    // If the save is refused, the refresh loads the newer revision, which opens the conflict dialog.
    const saved = await saveDraft(id, store, message).finally(refresh);
    toast.success(`Saved revision ${saved.number}.`);
  };
  if (head.number > base.number) {
    const showClash = (path: string, line: number): void => {
      onClose();
      onShow(path, line);
    };
    return <ConflictDialog onClash={showClash} onClose={onClose} />;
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
