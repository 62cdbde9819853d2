import { useState, type ReactNode } from 'react';
import { parseDn, splitDn } from '@/lib/ldap/dn/dn';
import { childDn } from '@/lib/ldap/dn/normal-dn';
import type { Change } from '@/lib/ldap/ldif/change';
import { failed, parsed, type Parsed } from '@/lib/ldap/parsed';
import { Checkbox, Field, Input } from '@/components/ui/forms/Field';
import { readableDn } from '@/components/ui/text/readable-dn';
import { useLiveDirectory } from '../use-live-directory';
import type { EntryDialogProps } from './entry-dialog';
import { EntryChangeDialog } from './EntryChangeDialog';

interface RenameDialogProps extends EntryDialogProps {
  proposedRdn?: string;
  /** The dialog stays open until this ends, so that an edit beneath it cannot go to the old name. */
  onRenamed?: (dn: string) => Promise<void>;
}

export function RenameDialog({
  entry,
  proposedRdn,
  onOpen,
  onRenamed,
  onClose,
}: RenameDialogProps): ReactNode {
  const { directory } = useLiveDirectory();
  const old = splitDn(entry.dn);
  const [rdn, setRdn] = useState(readableDn(proposedRdn ?? old.rdn));
  const [parent, setParent] = useState(readableDn(old.parent));
  const [keepsOld, setKeepsOld] = useState(false);
  const isMoved = parent !== readableDn(old.parent);
  const isDirty = isMoved || rdn !== readableDn(old.rdn);

  const toChange = (): Parsed<Change> => {
    const name = parseDn(rdn);
    if (!name.ok || name.value.length !== 1) return failed('Give one name, such as cn=Doe\\, Jo.', 0, 0);
    const superior = parseDn(parent);
    if (!superior.ok) return superior;
    if (!isDirty) return failed('Nothing is changed yet.', 0, 0);
    const newSuperior = isMoved ? parent : undefined;
    return parsed({ kind: 'modrdn', dn: entry.dn, newRdn: rdn, deleteOldRdn: !keepsOld, newSuperior });
  };
  const write = async (change: Change): Promise<void> => {
    await directory.write(change);
    const dn = childDn(rdn, parent);
    onOpen(dn);
    await onRenamed?.(dn);
  };
  return (
    <EntryChangeDialog
      title="Rename or move"
      description={readableDn(entry.dn)}
      change={toChange()}
      isDirty={isDirty}
      write={write}
      onClose={onClose}
    >
      <Field label="Name">
        <Input mono value={rdn} onChange={({ target }) => setRdn(target.value)} />
      </Field>
      <Field
        label="Parent"
        hint="Entries below move along. Groups follow only where the server has the refint overlay."
      >
        <Input mono value={parent} onChange={({ target }) => setParent(target.value)} />
      </Field>
      <Checkbox
        label="Keep the old name as a value"
        checked={keepsOld}
        onChange={({ target }) => setKeepsOld(target.checked)}
      />
    </EntryChangeDialog>
  );
}
