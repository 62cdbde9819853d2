'use client';

import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Trash2 } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import { deleteDataset } from '@/components/api/workspace/datasets';
import {
  deleteWorkspace,
  renameWorkspace,
  workspaceExportUrl,
  WORKSPACES_KEY,
} from '@/components/api/workspace/workspaces';
import { paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { FormDialog } from '@/components/ui/Dialog';
import { DownloadLink } from '@/components/ui/DownloadLink';
import { Field, Input } from '@/components/ui/forms/Field';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { formatSize, formatTime } from '@/components/ui/text/format';
import { DatasetUpload } from '@/components/workspace/files/DatasetUpload';
import { SeedChoice } from './SeedChoice';

function NamePanel(): ReactNode {
  const { id, name, canEdit, refresh } = useWorkspace();
  const [typed, setTyped] = useState(name);
  const rename = useMutation({
    mutationFn: () => renameWorkspace(id, typed),
    onSuccess: () => refresh().then(() => toast.success('The workspace is renamed.')),
  });
  return (
    <Panel title="Workspace">
      <form
        className="flex items-start gap-2"
        onSubmit={(event) => {
          event.preventDefault();
          rename.mutate();
        }}
      >
        <Field label="Name" error={rename.error?.message} className="flex-1">
          <Input value={typed} disabled={!canEdit} onChange={({ target }) => setTyped(target.value)} />
        </Field>
        {canEdit && (
          <Button type="submit" className="mt-5" busy={rename.isPending} disabled={typed === name}>
            Rename
          </Button>
        )}
      </form>
    </Panel>
  );
}

function DatasetPanel(): ReactNode {
  const { id, dataset, canEdit, refresh } = useWorkspace();
  const [isRemoving, setRemoving] = useState(false);
  return (
    <Panel title="Dataset" description="The entries that questions are asked about.">
      <div className="flex flex-wrap items-center gap-2">
        {dataset ? (
          <div className="min-w-56 flex-1">
            <div className="font-mono text-xs wrap-anywhere">{dataset.name}</div>
            <div className="text-xs text-muted">
              {countOf(dataset.entryCount, 'entry', 'entries')} · {formatSize(dataset.size)} ·{' '}
              {dataset.uploadedBy} · {formatTime(dataset.createdAt)}
            </div>
          </div>
        ) : (
          <p className="flex-1 text-muted">None yet. Export one with slapcat or ldapsearch.</p>
        )}
        {dataset && (
          <DownloadLink href={dataset.url} name={dataset.name}>
            Download
          </DownloadLink>
        )}
        <DatasetUpload />
        {dataset && canEdit && <Button onClick={() => setRemoving(true)}>Remove</Button>}
      </div>
      {dataset && <SeedChoice isSeed={!!dataset.seed} />}
      {isRemoving && (
        <FormDialog
          title="Remove the dataset?"
          description="A dataset has no history. To get it back you must upload it again."
          submitLabel="Remove dataset"
          submitVariant="danger"
          onSubmit={() => deleteDataset(id).then(refresh)}
          onClose={() => setRemoving(false)}
        />
      )}
    </Panel>
  );
}

function ExportPanel(): ReactNode {
  const { id, head, traffic, canEdit } = useWorkspace();
  return (
    canEdit && (
      <Panel title="Export">
        <div className="flex items-center justify-between gap-4">
          <p className="text-muted">
            One file with {countOf(head.number, 'revision')}
            {traffic && ', the traffic'} and the dataset, secrets included. Import it under Workspaces.
          </p>
          <DownloadLink href={workspaceExportUrl(id)}>Export workspace</DownloadLink>
        </div>
      </Panel>
    )
  );
}

function DeletePanel(): ReactNode {
  const { id, name, head, base, traffic, isDirty, store } = useWorkspace();
  const { isAdmin } = useAccount();
  const router = useRouter();
  const client = useQueryClient();
  const [isDeleting, setDeleting] = useState(false);
  const remove = async (): Promise<void> => {
    await deleteWorkspace(id);
    store.rebase(base);
    await client.invalidateQueries({ queryKey: WORKSPACES_KEY, exact: true });
    router.push(paths.workspaces);
  };
  return (
    <Panel title="Delete">
      <div className="flex items-center justify-between gap-4">
        <p className="text-muted">
          {isAdmin ? 'Delete' : 'An administrator can delete'} the workspace, with its history
          {traffic && ', its traffic'} and its dataset.
        </p>
        <Button icon={Trash2} disabled={!isAdmin} onClick={() => setDeleting(true)}>
          Delete workspace
        </Button>
      </div>
      {isDeleting && (
        <FormDialog
          title={`Delete ${name}?`}
          description={`Its ${countOf(head.number, 'revision')}${traffic ? ', its traffic' : ''} and its dataset go with it${isDirty ? ', and so do your unsaved changes' : ''}. This cannot be undone.`}
          submitLabel="Delete for good"
          submitVariant="danger"
          onSubmit={remove}
          onClose={() => setDeleting(false)}
        />
      )}
    </Panel>
  );
}

export function SettingsScreen(): ReactNode {
  return (
    <Page title="Settings">
      <div className="mx-auto flex w-full max-w-3xl flex-col gap-4">
        <NamePanel />
        <DatasetPanel />
        <ExportPanel />
        <DeletePanel />
      </div>
    </Page>
  );
}
