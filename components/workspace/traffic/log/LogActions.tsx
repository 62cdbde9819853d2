'use client';
import { Ellipsis, Server, Trash2, Upload } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { deleteTraffic } from '@/components/api/workspace/traffic';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button, IconButton } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { FileButton } from '@/components/ui/forms/FileButton';
import { Menu, MenuItem } from '@/components/ui/Menu';
import { AccesslogDialog } from './AccesslogDialog';
import { WhatIsLost } from './WhatIsLost';

const FROM_SERVER = 'Read from a server’s accesslog';

/** The ways to give the workspace traffic, and to take it away. */
export function LogActions({ onFiles }: { onFiles: (files: File[]) => void }): ReactNode {
  const { id, traffic, refresh } = useWorkspace();
  const [dialog, setDialog] = useState<'server' | 'remove'>();
  const close = (): void => setDialog(undefined);
  return (
    <>
      <FileButton pick="files" icon={Upload} variant={traffic ? 'secondary' : 'primary'} onFiles={onFiles}>
        {traffic ? 'Replace log' : 'Choose log files'}
      </FileButton>
      {traffic ? (
        <Menu trigger={<IconButton icon={Ellipsis} label="More" />}>
          <MenuItem icon={Server} onSelect={() => setDialog('server')}>
            {FROM_SERVER}
          </MenuItem>
          <MenuItem icon={Trash2} onSelect={() => setDialog('remove')}>
            Remove the traffic
          </MenuItem>
        </Menu>
      ) : (
        <Button icon={Server} onClick={() => setDialog('server')}>
          {FROM_SERVER}
        </Button>
      )}
      {dialog === 'server' && <AccesslogDialog onClose={close} />}
      {dialog === 'remove' && (
        <FormDialog
          title="Remove the traffic?"
          description="Changes are then no longer tried against what clients ask."
          submitLabel="Remove traffic"
          submitVariant="danger"
          onSubmit={() => deleteTraffic(id).then(refresh)}
          onClose={close}
        >
          <WhatIsLost />
        </FormDialog>
      )}
    </>
  );
}
