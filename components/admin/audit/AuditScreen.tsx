'use client';

import { keepPreviousData, useInfiniteQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { AuditEvent } from '@/lib/services/audit/audit-log';
import { auditExportUrl, fetchAuditEvents } from '@/components/api/audit-events';
import { Badge } from '@/components/ui/Badge';
import { Button } from '@/components/ui/Button';
import { ErrorCallout } from '@/components/ui/Callout';
import { DownloadLink } from '@/components/ui/DownloadLink';
import { Page } from '@/components/ui/layout/Page';
import { Panel } from '@/components/ui/layout/Panel';
import { Table } from '@/components/ui/layout/Table';
import { formatTime } from '@/components/ui/text/format';
import { AuditFilters, useAuditFilter } from './AuditFilters';

const FORMATS = [
  ['csv', 'Export CSV'],
  ['jsonl', 'Export JSON Lines'],
] as const;

function EventRow({ event }: { event: AuditEvent }): ReactNode {
  return (
    <tr>
      <td className="min-w-28 text-muted tabular-nums lg:whitespace-nowrap" title={event.createdAt}>
        {formatTime(event.createdAt)}
      </td>
      <td className="font-medium">{event.actor}</td>
      <td>
        <Badge tone={/(failed|refused|delete)$/.test(event.action) ? 'warn' : 'neutral'}>
          {event.action}
        </Badge>
      </td>
      <td className="min-w-28 wrap-anywhere">{event.target}</td>
      <td className="min-w-36 wrap-anywhere text-muted">{event.detail}</td>
      <td className="font-mono text-xs text-muted">{event.address}</td>
    </tr>
  );
}

export function AuditScreen(): ReactNode {
  const filter = useAuditFilter();
  const log = useInfiniteQuery({
    queryKey: ['audit', filter],
    queryFn: ({ pageParam }) => fetchAuditEvents(filter, pageParam),
    initialPageParam: undefined as number | undefined,
    getNextPageParam: (page) => page.next,
    placeholderData: keepPreviousData,
  });
  const events = log.data?.pages.flatMap((page) => page.events);
  const exports = FORMATS.map(([format, label]) => (
    <DownloadLink key={format} href={auditExportUrl(filter, format)}>
      {label}
    </DownloadLink>
  ));
  return (
    <Page title="Audit log" actions={events && exports}>
      <AuditFilters />
      <ErrorCallout error={log.error} />
      {events && (
        <Panel
          title="Events"
          description="Every sign-in, change and refused request, newest first."
          className={log.isPlaceholderData ? 'opacity-50' : undefined}
          flush
        >
          <Table columns={['When', 'Who', 'Action', 'Target', 'Detail', 'Address']}>
            {events.map((event) => (
              <EventRow key={event.id} event={event} />
            ))}
          </Table>
          {events.length === 0 && (
            <p className="border-t p-6 text-center text-muted">No event matches. Widen the filter.</p>
          )}
        </Panel>
      )}
      {log.hasNextPage && !log.isPlaceholderData && (
        <Button
          className="self-center"
          busy={log.isFetchingNextPage}
          onClick={() => void log.fetchNextPage()}
        >
          Show older events
        </Button>
      )}
    </Page>
  );
}
