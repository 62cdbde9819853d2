import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { listed } from '@/lib/base/sentence';
import {
  changedByBoth,
  diffDrafts,
  draftOf,
  filledIn,
  rdnAskedFor,
  rebaseDraft,
  type EntryDraft,
} from '@/lib/ldap/edit/draft';
import { isPasswordAttribute } from '@/lib/ldap/edit/passwords';
import type { Change } from '@/lib/ldap/ldif/change';
import { failed, parsed } from '@/lib/ldap/parsed';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { readableDn } from '@/components/ui/text/readable-dn';
import { useLiveDirectory } from '../use-live-directory';
import { DraftFields } from './DraftFields';
import type { EntryDialogProps } from './entry-dialog';
import { EntryChangeDialog } from './EntryChangeDialog';
import { RenameDialog } from './RenameDialog';

const UNDO_OFFERED_MS = 30_000;
const MAX_VALUES_NAMED = 3;

function describeTheirs({ attribute, values }: EntryDraft[number]): string {
  if (values.length === 0) return `They removed ${attribute}.`;
  const texts = values.filter((value) => typeof value === 'string');
  return texts.length === values.length && texts.length <= MAX_VALUES_NAMED
    ? `They changed ${attribute} too, to ${listed(texts.map((text) => `“${text}”`))}.`
    : `They changed ${attribute} too.`;
}

export function EditDialog({ entry, schema, onOpen, onClose }: EntryDialogProps): ReactNode {
  const { directory, refresh } = useLiveDirectory();
  const [base, setBase] = useState(entry);
  const before = draftOf(base);
  const [draft, setDraft] = useState(before);
  const [isRenaming, setRenaming] = useState(false);
  const [clashes, setClashes] = useState<EntryDraft>([]);
  const { dn } = base;
  const askedRdn = rdnAskedFor(dn, before, draft);
  const modifications = diffDrafts(before, draft, schema);

  const write = async (change: Change): Promise<void> => {
    const version = await directory.write(change, base.version);
    const undo = (): void =>
      void directory
        .write({ kind: 'modify', dn, modifications: diffDrafts(filledIn(draft), before, schema) }, version)
        .then(
          () => toast.success('The change is undone.'),
          (error: Error) => toast.error(error.message),
        )
        .finally(refresh);
    const canUndo = !modifications.some(({ attribute }) => isPasswordAttribute(attribute));
    toast.success('The entry is changed.', {
      duration: UNDO_OFFERED_MS,
      action: canUndo ? { label: 'Undo', onClick: undo } : undefined,
    });
  };
  /** Returns whether any of the edit is left to write, and the attributes that changed on both sides. */
  const carryOver = async (to: string): Promise<{ isLeft: boolean; shared: EntryDraft }> => {
    const latest = await directory.entry(to);
    if (!latest)
      throw new Error('The entry has been deleted or moved. Copy what you typed, and search for it.');
    const rest = rebaseDraft(before, draft, draftOf(latest), schema);
    setDraft(rest);
    setBase(latest);
    return {
      isLeft: diffDrafts(draftOf(latest), rest, schema).length > 0,
      shared: changedByBoth(before, draft, draftOf(latest), schema),
    };
  };
  const redo = async (): Promise<boolean> => {
    const { shared } = await carryOver(dn);
    setClashes(shared);
    return shared.length > 0;
  };
  const goOnAfterRename = async (to: string): Promise<void> => {
    const carried = await carryOver(to).catch((error: Error) => void toast.error(error.message));
    if (carried && !carried.isLeft) onClose();
  };
  const notice = askedRdn !== undefined && (
    <Callout
      tone="warn"
      action={
        <Button size="sm" onClick={() => setRenaming(true)}>
          Rename…
        </Button>
      }
    >
      You changed a value that names the entry, which takes a rename. Your other changes stay.
      {isRenaming && (
        <RenameDialog
          entry={base}
          schema={schema}
          proposedRdn={askedRdn}
          onOpen={onOpen}
          onRenamed={goOnAfterRename}
          onClose={() => setRenaming(false)}
        />
      )}
    </Callout>
  );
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
      rebase={redo}
      notice={notice}
      onClose={onClose}
    >
      {clashes.length > 0 && (
        <Callout tone="warn">
          {clashes.map(describeTheirs).join(' ')} Check that the form has the values that you want.
        </Callout>
      )}
      <DraftFields
        draft={draft}
        schema={schema}
        hidden={base.attributes.filter(({ secret }) => secret).map(({ name }) => name)}
        onChange={setDraft}
      />
    </EntryChangeDialog>
  );
}
