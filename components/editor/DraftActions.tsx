import { useState, type ReactNode } from 'react';
import { Badge } from '../ui/Badge';
import { Button } from '../ui/Button';
import { FormDialog } from '../ui/Dialog';
import { DownloadButton } from '../workspace/DownloadButton';
import { useWorkspace } from '../workspace/use-workspace';
import { ReleaseSelect } from '../workspaces/ReleaseSelect';
import { SaveButton } from './SaveButton';
import { SaveDialog } from './SaveDialog';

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
