'use client';

import { useQuery } from '@tanstack/react-query';
import { CircleAlert } from 'lucide-react';
import { usePathname } from 'next/navigation';
import { Activity, useState, type ReactNode } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { isGone, isOutage } from '@/components/api/errors';
import { serverQuery } from '@/components/api/server/servers';
import { paths, serverPath } from '@/components/paths';
import { buttonClass } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Link } from '@/components/ui/Link';
import { Loading } from '@/components/ui/Loading';
import { Prose } from '@/components/ui/text/Prose';
import { PersonalBindForm } from './PersonalBindForm';
import { useRecovery } from './use-recovery';
import { ServerContext } from './use-server';

function OpenServer({ server, children }: { server: ServerSummary; children: ReactNode }): ReactNode {
  const problem = useRecovery(server);
  const needsBind = server.bindMode === 'personal' && server.boundAs === undefined;
  const isSettings = usePathname() === serverPath(server.id, 'connection');
  const asksForBind = needsBind && !isSettings;
  // A screen that was open when the bind ended is only hidden, with its dialogs, so that an edit in progress is kept.
  const [lastBound, setLastBound] = useState<ServerSummary>();
  if (!needsBind && lastBound !== server) setLastBound(server);
  const toSettings = !isSettings && !isOutage(problem) && (
    <Link href={serverPath(server.id, 'connection')} className={buttonClass('secondary', 'sm')}>
      Connection
    </Link>
  );
  return (
    <ServerContext value={(asksForBind && lastBound) || server}>
      {problem && !needsBind && (
        <Callout tone="danger" className="shrink-0 rounded-none border-b" action={toSettings}>
          <strong>
            {server.name}{' '}
            {isOutage(problem) ? 'is unreachable. Retrying…' : 'cannot be used with its saved settings.'}
          </strong>{' '}
          <Prose text={problem.message} />
        </Callout>
      )}
      {asksForBind && (
        <Page title={`Bind to ${server.name}`}>
          <Panel title="Your account in the directory" className="mx-auto mt-[10vh] w-full max-w-md">
            <PersonalBindForm server={server} />
          </Panel>
        </Page>
      )}
      <Activity mode={asksForBind ? 'hidden' : 'visible'}>{(!asksForBind || lastBound) && children}</Activity>
    </ServerContext>
  );
}

export function ServerProvider({ id, children }: { id: string; children: ReactNode }): ReactNode {
  const { data, error } = useQuery(serverQuery(id));
  if (data && !isGone(error)) return <OpenServer server={data}>{children}</OpenServer>;
  if (!error) return <Loading />;
  const toList = (
    <Link href={paths.servers} className={buttonClass()}>
      All servers
    </Link>
  );
  return (
    <EmptyState isScreen icon={CircleAlert} title="This server does not open" action={toList}>
      {error.message}
    </EmptyState>
  );
}
