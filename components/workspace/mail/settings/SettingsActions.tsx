import { ClipboardPaste, Server } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { editorPath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { useSimulated } from '@/components/shared/simulation/use-simulation';
import { Button } from '@/components/ui/Button';
import { SaveButton } from '@/components/workspace/save/SaveButton';
import { SaveDialog } from '@/components/workspace/save/SaveDialog';
import type { MailSettings } from '../use-mail-settings';
import { AddServerDialog } from './AddServerDialog';
import { PasteDialog } from './PasteDialog';

function SaveSettingsDialog({ onClose }: { onClose: () => void }): ReactNode {
  const { id } = useWorkspace();
  const router = useRouter();
  const errorCount = useSimulated('overview', null).data?.errors?.count ?? 0;
  return (
    <SaveDialog
      errorCount={errorCount}
      onShow={(path, line) => router.push(editorPath(id, path, line))}
      onClose={onClose}
    />
  );
}

export function SettingsActions({ mail }: { mail: MailSettings }): ReactNode {
  const { isAdmin } = useAccount();
  const [dialog, setDialog] = useState<'paste' | 'server' | 'save'>();
  const close = (): void => setDialog(undefined);
  return (
    <>
      <Button icon={ClipboardPaste} onClick={() => setDialog('paste')}>
        Paste…
      </Button>
      {isAdmin && (
        <Button icon={Server} onClick={() => setDialog('server')}>
          Add as a server…
        </Button>
      )}
      <SaveButton onSave={() => setDialog('save')} />
      {dialog === 'paste' && <PasteDialog onRead={mail.change} onClose={close} />}
      {dialog === 'server' && <AddServerDialog settings={mail.settings} onClose={close} />}
      {dialog === 'save' && <SaveSettingsDialog onClose={close} />}
    </>
  );
}
