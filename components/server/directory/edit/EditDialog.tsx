import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { diffDrafts, draftOf, filledIn, rebaseDraft } from '@/lib/ldap/edit/draft';
import type { Change } from '@/lib/ldap/ldif/change';
import { failed, parsed } from '@/lib/ldap/parsed';
import { readableDn } from '@/components/ui/text/readable-dn';
import { useLiveDirectory } from '../use-live-directory';
import { DraftFields } from './DraftFields';
import type { EntryDialogProps } from './entry-dialog';
import { EntryChangeDialog } from './EntryChangeDialog';

const UNDO_OFFERED_MS = 30_000;

export function EditDialog({ entry, schema, onClose }: EntryDialogProps): ReactNode {
  const { directory, refresh } = useLiveDirectory();
  const [base, setBase] = useState(entry);
  const before = draftOf(base);
  const [draft, setDraft] = useState(before);
  const { dn } = base;
  const modifications = diffDrafts(before, draft, schema);

  const write = async (change: Change): Promise<void> => {
    const version = await directory.write(change, base.version);
    refresh();
    const undo = (): void =>
      void directory
        .write({ kind: 'modify', dn, modifications: diffDrafts(filledIn(draft), before, schema) }, version)
        .then(
          () => toast.success('The change is undone.'),
          (error: Error) => toast.error(error.message),
        )
        .finally(refresh);
    toast.success('The entry is changed.', {
      duration: UNDO_OFFERED_MS,
      action: { label: 'Undo', onClick: undo },
    });
  };
  const rebase = async (): Promise<void> => {
    const latest = await directory.entry(dn);
    if (!latest) throw new Error('The entry has been deleted or moved.');
    setDraft(rebaseDraft(before, draft, draftOf(latest), schema));
    setBase(latest);
  };
  return (
    <EntryChangeDialog
      title="Edit the entry"
      description={readableDn(dn)}
      change={
        modifications.length > 0
          ? parsed({ kind: 'modify', dn, modifications })
          : failed('Nothing is changed yet.', 0, 0)
      }
      isDirty={modifications.length > 0}
      write={write}
      rebase={rebase}
      onClose={onClose}
    >
      <DraftFields
        draft={draft}
        schema={schema}
        hidden={base.attributes.filter(({ secret }) => secret).map(({ name }) => name)}
        onChange={setDraft}
      />
    </EntryChangeDialog>
  );
}
