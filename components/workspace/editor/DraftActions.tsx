import { useState, type ReactNode } from 'react';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { ChangeFileButtons } from '@/components/workspace/changes/ChangeFileButtons';
import { DownloadButton } from '@/components/workspace/files/DownloadButton';
import { ReleaseSelect } from '@/components/workspace/files/ReleaseSelect';
import { SaveButton } from '@/components/workspace/save/SaveButton';
import { SaveDialog } from '@/components/workspace/save/SaveDialog';

export function DraftStatus(): ReactNode {
  const { base, head, isDirty, canEdit } = useWorkspace();
  return (
    <>
      <span className="whitespace-nowrap">Revision {base.number}</span>
      {isDirty && <Badge tone="accent">Unsaved changes</Badge>}
      {isDirty && head.number > base.number && <Badge tone="warn">Revision {head.number} is newer</Badge>}
      {!canEdit && (
        <span className="truncate text-xs">As a viewer you can try changes, but not save them.</span>
      )}
    </>
  );
}

interface DraftActionsProps {
  errorCount: number;
  onShow: (path: string, line: number) => void;
}

export function DraftActions(props: DraftActionsProps): ReactNode {
  const { base, draft, isDirty, store } = useWorkspace();
  const [dialog, setDialog] = useState<'save' | 'discard'>();
  const close = (): void => setDialog(undefined);
  return (
    <>
      <ChangeFileButtons />
      <ReleaseSelect
        label="Target release"
        value={draft.release}
        onChange={(release) => store.edit(() => ({ ...draft, release }))}
      />
      <DownloadButton snapshot={draft} />
      <Button disabled={!isDirty} onClick={() => setDialog('discard')}>
        Discard
      </Button>
      <SaveButton onSave={() => setDialog('save')} />
      {dialog === 'save' && <SaveDialog {...props} onClose={close} />}
      {dialog === 'discard' && (
        <FormDialog
          title="Discard your unsaved changes?"
          description="All files go back to the newest revision."
          submitLabel="Discard changes"
          submitVariant="danger"
          onSubmit={() => store.rebase(base)}
          onClose={close}
        />
      )}
    </>
  );
}
