'use client';

import { useQuery } from '@tanstack/react-query';
import { Plus, Server } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { isOutage } from '@/components/api/errors';
import { serversQuery } from '@/components/api/server/servers';
import { paths, serverPath } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { isUnencrypted, transportOf } from '@/components/shared/connection/transport';
import { useServerStatus } from '@/components/shared/connection/use-recovery';
import { Badge } from '@/components/ui/Badge';
import { buttonClass } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { ActionsHeading, NOT_ON_PHONE, Table } from '@/components/ui/layout/Table';
import { Link } from '@/components/ui/Link';
import { DnText } from '@/components/ui/text/DnText';
import { StartSandboxPanel } from './StartSandboxPanel';

function StatusBadge({ server }: { server: ServerSummary }): ReactNode {
  const { data, problem } = useServerStatus(server);
  if (server.boundAs === undefined) return <Badge>Needs a bind</Badge>;
  if (!problem) return data ? <Badge tone="ok">Connected</Badge> : <Badge>Connecting…</Badge>;
  return (
    <Link href={serverPath(server.id, 'connection')} title={problem.message}>
      <Badge tone="danger">{isOutage(problem) ? 'Unreachable' : 'Refused'}</Badge>
    </Link>
  );
}

function ServerRow({ server }: { server: ServerSummary }): ReactNode {
  const { id, name, url, boundAs, readOnly } = server;
  return (
    <tr>
      <td>
        <Link href={serverPath(id, 'directory')} className="mr-2 font-medium text-accent hover:underline">
          {name}
        </Link>
        {readOnly && <Badge>Read-only</Badge>}
      </td>
      <td className={NOT_ON_PHONE}>
        <code className="mr-2 text-xs wrap-anywhere">{url}</code>
        <Badge tone={isUnencrypted(server) ? 'warn' : 'neutral'}>{transportOf(server)}</Badge>
      </td>
      <td className={`max-w-40 lg:max-w-64 ${NOT_ON_PHONE}`}>{boundAs && <DnText dn={boundAs} />}</td>
      <td>
        <StatusBadge server={server} />
      </td>
      <td className="text-right lg:whitespace-nowrap">
        <Link href={serverPath(id, 'monitor')} className={buttonClass('ghost', 'sm')}>
          Monitor
        </Link>
        <Link href={serverPath(id, 'connection')} className={buttonClass('ghost', 'sm')}>
          Connection
        </Link>
      </td>
    </tr>
  );
}

export function ServersScreen(): ReactNode {
  const { isAdmin } = useAccount();
  const { data: servers, error } = useQuery(serversQuery);
  const add = (
    <Link href={paths.newServer} className={buttonClass('primary')}>
      <Plus aria-hidden className="size-3.5" />
      Add server
    </Link>
  );
  return (
    <Page title="Servers" actions={isAdmin && add}>
      <ErrorCallout error={error} />
      {servers?.length === 0 && (
        <EmptyState icon={Server} title="No servers yet">
          {isAdmin
            ? 'Add a running slapd to browse, edit and watch it. Or try it all on a sandbox first.'
            : 'An administrator can add one, or start a sandbox.'}
        </EmptyState>
      )}
      {!!servers?.length && (
        <Panel title="All servers" flush>
          <Table
            columns={['Name', 'Address', 'Bound as', 'State', <ActionsHeading key="" />]}
            notOnPhone={['Address', 'Bound as']}
          >
            {servers.map((server) => (
              <ServerRow key={server.id} server={server} />
            ))}
          </Table>
        </Panel>
      )}
      {isAdmin && <StartSandboxPanel />}
    </Page>
  );
}
