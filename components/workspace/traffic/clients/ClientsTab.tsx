'use client';
import { useQuery } from '@tanstack/react-query';
import { useMemo, type ReactNode } from 'react';
import { countOf, plural } from '@/lib/base/plural';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { downloadTraffic } from '@/components/api/workspace/download-traffic';
import { useWorkspace } from '@/components/shared/draft/use-workspace';
import { Button } from '@/components/ui/Button';
import { Callout } from '@/components/ui/Callout';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Loading } from '@/components/ui/Loading';
import { NEVER_STALE } from '@/components/ui/never-stale';
import { formatCount } from '@/components/ui/text/figures';
import { Lead } from '@/components/workspace/questions/Lead';
import { describeLines, formatLogTime } from '../sentences';
import { rowOf, type ClientRow } from './client-figures';
import { ClientTable } from './ClientTable';
import { ClientView } from './ClientView';
import { RequestChart } from './RequestChart';

function summaryOf({ requests }: Traffic, rows: readonly ClientRow[]): string {
  const errors = rows.reduce((sum, row) => sum + row.errors, 0);
  const careless = rows.filter(({ exposedPasswords }) => exposedPasswords > 0).length;
  const failed = errors > 0 ? `, of which ${formatCount(errors)} failed` : '';
  const passwords =
    careless > 0
      ? ` ${countOf(careless, 'client')} ${plural(careless, 'sends', 'send')} passwords over the network unprotected.`
      : '';
  return `${countOf(rows.length, 'client')} made ${countOf(requests, 'request')}${failed}.${passwords}`;
}

function Clients({ traffic, name }: { traffic: Traffic; name: string }): ReactNode {
  const [url] = useUrlState();
  const { clients, timeline, notes, isMasked } = traffic;
  const rows = useMemo(() => clients.map(rowOf), [clients]);
  const chosen = rows.find(({ id }) => id === url.get('client'));
  const hidden = isMasked && (
    <Callout>Logged values, the replay and the counts for each clause are hidden from viewers.</Callout>
  );
  if (chosen)
    return (
      <ClientView key={chosen.id} client={chosen} timeline={timeline}>
        {hidden}
      </ClientView>
    );
  const period = timeline ? `, ${formatLogTime(timeline.first)} to ${formatLogTime(timeline.last)} UTC` : '';
  return (
    <>
      <Lead
        sentence={summaryOf(traffic, rows)}
        notes={[`From ${name}${period}. ${describeLines(traffic)}`, ...notes]}
      />
      {hidden}
      {url.has('client') && <Callout tone="warn">The client that this link names is not in the log.</Callout>}
      <RequestChart timeline={timeline} clients={clients} />
      <ClientTable rows={rows} />
    </>
  );
}

export function ClientsTab(): ReactNode {
  const { traffic, canEdit } = useWorkspace();
  const { url = '', name = '' } = traffic ?? {};
  const { data, error, refetch } = useQuery({
    ...NEVER_STALE,
    queryKey: ['traffic', url, canEdit],
    queryFn: () => downloadTraffic(url),
  });
  if (data) return <Clients traffic={data} name={name} />;
  if (!error) return <Loading />;
  const retry = (
    <Button size="sm" onClick={() => void refetch()}>
      Try again
    </Button>
  );
  return (
    <Callout tone="warn" action={retry}>
      {error.message}
    </Callout>
  );
}
