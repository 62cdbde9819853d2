import {
  Copy,
  Download,
  Ellipsis,
  FolderInput,
  KeyRound,
  Pencil,
  Plus,
  ShieldCheck,
  Trash2,
} from 'lucide-react';
import type { ComponentType, ReactNode } from 'react';
import { Button, buttonClass, IconButton } from '@/components/ui/Button';
import { Menu, MenuItem } from '@/components/ui/Menu';
import { CopyDialog, CreateDialog } from './edit/CreateDialog';
import { DeleteDialog } from './edit/DeleteDialog';
import { EditDialog } from './edit/EditDialog';
import type { EntryDialogProps } from './edit/entry-dialog';
import { SetPasswordDialog, TestPasswordDialog } from './edit/PasswordDialogs';
import { RenameDialog } from './edit/RenameDialog';
import { useLiveDirectory } from './use-live-directory';

export type EntryDialog = ComponentType<EntryDialogProps>;

const MORE = [
  { label: 'Copy…', icon: Copy, dialog: CopyDialog },
  { label: 'Rename or move…', icon: FolderInput, dialog: RenameDialog },
  { label: 'Set password…', icon: KeyRound, dialog: SetPasswordDialog },
  { label: 'Test a password…', icon: ShieldCheck, dialog: TestPasswordDialog },
  { label: 'Delete…', icon: Trash2, dialog: DeleteDialog },
];

export function EntryActions({
  dn,
  onStart,
}: {
  dn: string;
  onStart: (dialog: EntryDialog) => void;
}): ReactNode {
  const { directory, canWrite } = useLiveDirectory();
  return (
    <>
      <a
        download
        title="This entry and all below it, as LDIF"
        href={directory.exportUrl({ base: dn }, 'ldif')}
        className={buttonClass('ghost', 'sm')}
      >
        <Download aria-hidden className="size-3.5" /> Export
      </a>
      {canWrite && (
        <>
          <Button size="sm" icon={Plus} onClick={() => onStart(CreateDialog)}>
            New
          </Button>
          <Button size="sm" icon={Pencil} onClick={() => onStart(EditDialog)}>
            Edit
          </Button>
          <Menu trigger={<IconButton icon={Ellipsis} label="More actions" />}>
            {MORE.map(({ label, icon, dialog }) => (
              <MenuItem key={label} icon={icon} onSelect={() => onStart(dialog)}>
                {label}
              </MenuItem>
            ))}
          </Menu>
        </>
      )}
    </>
  );
}
