'use client';

import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { Network, Square, Trash2 } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import {
  deleteServer,
  forgetPersonalBind,
  SERVERS_KEY,
  serverSettingsQuery,
} from '@/components/api/server/servers';
import { paths, serverPath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { SandboxNotes } from '@/components/shared/connection/SandboxNotes';
import { ServerForm } from '@/components/shared/connection/ServerForm';
import { transportOf } from '@/components/shared/connection/transport';
import { useServerStatus } from '@/components/shared/connection/use-recovery';
import { useServer } from '@/components/shared/connection/use-server';
import { Button, buttonClass } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { FormDialog } from '@/components/ui/Dialog';
import { Facts } from '@/components/ui/layout/Facts';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { DnText } from '@/components/ui/text/DnText';

function CurrentBind(): ReactNode {
  const server = useServer();
  const { id, url, bindMode, boundAs, sandbox, readOnly } = server;
  const client = useQueryClient();
  const { data: status, problem } = useServerStatus(server);
  const unbind = useMutation({
    mutationFn: () => forgetPersonalBind(id),
    onSuccess: () => client.invalidateQueries({ queryKey: SERVERS_KEY }),
    onError: (error) => toast.error(error.message),
  });
  const forget = bindMode === 'personal' && boundAs !== undefined && (
    <Button size="sm" busy={unbind.isPending} onClick={() => unbind.mutate()}>
      Forget my bind
    </Button>
  );
  const password = sandbox?.password && (
    <>
      <code className="mr-2 text-xs select-all">{sandbox.password}</code>
      <span className="text-muted">for every account that has one</span>
    </>
  );
  return (
    <Panel title="Your connection" actions={forget}>
      <Facts
        facts={{
          Address: <code className="text-xs">{url}</code>,
          Transport: transportOf(server),
          Server: sandbox && `slapd ${sandbox.version}. It ends with the console.`,
          Bind:
            bindMode === 'saved'
              ? 'Saved by an administrator'
              : `Personal${boundAs ? '' : ', not given yet'}`,
          'Known as': status && !problem && <DnText dn={status.dn || 'anonymous'} />,
          Password: password,
          Changes: readOnly && 'Switched off in this console',
        }}
      />
    </Panel>
  );
}

function Settings(): ReactNode {
  const server = useServer();
  const { id } = server;
  const { problem } = useServerStatus(server);
  const { data, error } = useQuery(serverSettingsQuery(id));
  if (!data) return <ErrorCallout error={error} />;
  return (
    <ServerForm serverId={id} initial={data} isFailing={!!problem} onSaved={() => toast.success('Saved.')} />
  );
}

function RemoveButton(): ReactNode {
  const { id, name, sandbox } = useServer();
  const client = useQueryClient();
  const router = useRouter();
  const [isAsking, setAsking] = useState(false);
  const label = sandbox ? 'Stop sandbox' : 'Remove server';
  const remove = async (): Promise<void> => {
    await deleteServer(id);
    await client.invalidateQueries({ queryKey: SERVERS_KEY, exact: true });
    router.push(paths.servers);
  };
  return (
    <>
      <Button icon={sandbox ? Square : Trash2} onClick={() => setAsking(true)}>
        {label}
      </Button>
      {isAsking && (
        <FormDialog
          title={`${sandbox ? 'Stop' : 'Remove'} ${name}?`}
          description={
            sandbox
              ? 'All changes made in it are lost. Its workspace stays as it is.'
              : 'The console forgets its binds, saved searches and monitor history. The server itself is not touched.'
          }
          submitLabel={label}
          submitVariant="danger"
          onSubmit={remove}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}

export function ConnectionScreen(): ReactNode {
  const { isAdmin } = useAccount();
  const { id, name, sandbox, workspaceId } = useServer();
  const actions = (
    <>
      {isAdmin && <RemoveButton />}
      {isAdmin && (
        <Link href={serverPath(id, 'deployments')} className={buttonClass()}>
          Edit configuration
        </Link>
      )}
      <Link href={serverPath(id, 'directory')} className={buttonClass('primary')}>
        <Network aria-hidden className="size-3.5" />
        Browse
      </Link>
    </>
  );
  return (
    <Page title="Connection" toolbar={<span className="truncate">{name}</span>} actions={actions}>
      <CurrentBind />
      {!!sandbox?.notes.length && (
        <Panel title="Left out" description="Where the sandbox differs from its workspace" flush>
          <SandboxNotes notes={sandbox.notes} workspaceId={workspaceId} />
        </Panel>
      )}
      {isAdmin && !sandbox && <Settings />}
    </Page>
  );
}
