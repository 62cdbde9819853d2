'use client';

import { useMutation, useQuery } from '@tanstack/react-query';
import { Layers, Plus, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import { toast } from 'sonner';
import { countOf } from '@/lib/base/plural';
import { importWorkspace, workspacesQuery } from '@/components/api/workspace/workspaces';
import { editorPath, paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { StrandedDrafts } from '@/components/shared/draft/StrandedDrafts';
import { buttonClass } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { FileButton } from '@/components/ui/forms/FileButton';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Table } from '@/components/ui/layout/Table';
import { Link } from '@/components/ui/Link';
import { formatTime } from '@/components/ui/text/format';

export function WorkspacesScreen(): ReactNode {
  const { canEdit } = useAccount();
  const { data: workspaces, error, isFetchedAfterMount, refetch } = useQuery(workspacesQuery);
  // An older list may lack a workspace that another tab has made since.
  const ids = isFetchedAfterMount ? workspaces?.map(({ id }) => id) : undefined;
  const importing = useMutation({
    mutationFn: importWorkspace,
    onSuccess: ({ name, head }) =>
      refetch().then(() => toast.success(`${name} is imported, with ${countOf(head.number, 'revision')}.`)),
  });
  const create = canEdit && (
    <>
      <FileButton
        pick="file"
        icon={Upload}
        busy={importing.isPending}
        onFiles={([file]) => file && importing.mutate(file)}
      >
        Import an export
      </FileButton>
      <Link href={paths.newWorkspace} className={buttonClass('primary')}>
        <Plus aria-hidden className="size-3.5" />
        New workspace
      </Link>
    </>
  );
  return (
    <Page title="Workspaces" actions={create}>
      <ErrorCallout error={error ?? importing.error} />
      {ids && (
        <StrandedDrafts
          cause="deleted"
          isStranded={({ workspaceId }) => !ids.includes(workspaceId)}
          scope={ids}
        />
      )}
      {workspaces?.length === 0 && (
        <EmptyState icon={Layers} title="There is no workspace yet">
          {canEdit
            ? 'Choose New workspace to upload a slapd.conf, paste one, or start from the sample.'
            : 'Ask an editor to make one.'}
        </EmptyState>
      )}
      {workspaces && workspaces.length > 0 && (
        <Panel
          title="All workspaces"
          description="Each holds one configuration, its history and a dataset to simulate against."
          flush
        >
          <Table columns={['Name', 'OpenLDAP', 'Dataset', 'Last change']}>
            {workspaces.map(({ id, name, release, dataset, head }) => (
              <tr key={id}>
                <td>
                  <Link
                    href={editorPath(id)}
                    className="font-medium wrap-anywhere text-accent hover:underline"
                  >
                    {name}
                  </Link>
                </td>
                <td>{release}</td>
                <td className="whitespace-nowrap">
                  {dataset ? countOf(dataset.entryCount, 'entry', 'entries') : 'None'}
                </td>
                <td>
                  <div className="line-clamp-1 wrap-anywhere">{head.message}</div>
                  <div className="text-xs text-muted">
                    #{head.number} · {head.author} · {formatTime(head.createdAt)}
                  </div>
                </td>
              </tr>
            ))}
          </Table>
        </Panel>
      )}
    </Page>
  );
}
