'use client';
import { Camera, Eye, RefreshCw, Upload } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { hasRole } from '@/lib/workspace/roles';
import { useAccount } from '@/components/shared/account/use-account';
import { useServer } from '@/components/shared/connection/use-server';
import { Button, IconButton } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Field, Input } from '@/components/ui/forms/Field';
import { formText } from '@/components/ui/forms/form-text';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Page } from '@/components/ui/layout/Page';
import { LiveBrowser } from './LiveBrowser';
import { ImportDialog } from './transfer/ImportDialog';
import { SnapshotDialog } from './transfer/SnapshotDialog';
import { LiveSourceContext, useCreateLiveSource } from './use-live-directory';

export function LiveDirectoryScreen(): ReactNode {
  const { name } = useServer();
  const [url, update] = useUrlState();
  const as = url.get('as') ?? undefined;
  const source = useCreateLiveSource(as);
  const isEditor = hasRole(useAccount().role, 'editor');
  const [dialog, setDialog] = useState<'view-as' | 'import' | 'snapshot'>();
  const close = (): void => setDialog(undefined);
  const actions = (
    <>
      <IconButton icon={RefreshCw} label="Read again" onClick={source.refresh} />
      {isEditor && (
        <Button icon={Eye} onClick={() => setDialog('view-as')}>
          View as…
        </Button>
      )}
      {isEditor && as === undefined && (
        <Button icon={Camera} className="max-sm:hidden" onClick={() => setDialog('snapshot')}>
          Snapshot…
        </Button>
      )}
      {source.canWrite && (
        <Button icon={Upload} className="max-sm:hidden" onClick={() => setDialog('import')}>
          Import LDIF…
        </Button>
      )}
    </>
  );
  return (
    <LiveSourceContext value={source}>
      <Page title="Live directory" toolbar={<span className="truncate">{name}</span>} actions={actions} flush>
        {as !== undefined && (
          <Callout
            tone="accent"
            className="m-2"
            action={
              <Button size="sm" onClick={() => update({ as: undefined })}>
                Stop
              </Button>
            }
          >
            The server answers as it would to <span className="font-mono text-xs">{as || 'anonymous'}</span>.
          </Callout>
        )}
        <LiveBrowser />
      </Page>
      {dialog === 'import' && <ImportDialog onClose={close} />}
      {dialog === 'snapshot' && <SnapshotDialog onClose={close} />}
      {dialog === 'view-as' && (
        <FormDialog
          title="View as another identity"
          description="This uses proxied authorization, which the server grants to the rootdn and by authzTo."
          submitLabel="View"
          onSubmit={(form) => update({ as: formText(form, 'as').trim() }, 'push')}
          onClose={close}
        >
          <Field label="DN" hint="Leave it empty for anonymous.">
            <Input mono name="as" defaultValue={as ?? url.get('dn') ?? ''} />
          </Field>
        </FormDialog>
      )}
    </LiveSourceContext>
  );
}
