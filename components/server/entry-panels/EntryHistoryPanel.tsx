import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { EntryEvent, EntryHistory } from '@/lib/slapd/entries/entry-history';
import { isOutage } from '@/components/api/errors';
import { entryHistoryQuery } from '@/components/api/server/entries';
import { LimitNotice } from '@/components/shared/connection/LimitNotice';
import { useServer } from '@/components/shared/connection/use-server';
import { Badge } from '@/components/ui/Badge';
import { Callout, ErrorCallout } from '@/components/ui/Callout';
import { Panel } from '@/components/ui/layout/Panel';
import { Table } from '@/components/ui/layout/Table';
import { formatTime } from '@/components/ui/text/format';
import { EntryLink } from './EntryLink';

function describe({ type, attributes, newRdn }: EntryEvent): string {
  if (type === 'add') return 'Created';
  if (type === 'delete') return 'Deleted';
  return type === 'modrdn' ? `Renamed or moved, as ${newRdn}` : `Changed ${attributes.join(', ')}`;
}

function caveat({ log, isReadable, events, cutOff }: EntryHistory): string | undefined {
  if (!isReadable) return `The log ${log} is hidden from your bind.`;
  if (cutOff === 'requested') return `These are the newest ${events.length} changes.`;
  if (cutOff) return `The server’s ${cutOff} limit cut this short, so the newest changes may be missing.`;
  return events.length === 0 ? 'The log holds no change of this entry that you may see.' : undefined;
}

/** Shows nothing where the server keeps no access log. */
export function EntryHistoryPanel({ dn }: { dn: string }): ReactNode {
  const { data, error } = useQuery(entryHistoryQuery(useServer(), dn));
  const history = data?.history;
  if (!history || (error && !isOutage(error)))
    return <ErrorCallout error={isOutage(error) ? null : error} className="m-4" />;
  const notice = caveat(history);
  return (
    <Panel title="Changes" className="m-4 mb-0 shrink-0 last:mb-4" description={`From ${history.log}`} flush>
      {history.cutOff && history.cutOff !== 'requested' ? (
        <LimitNotice limit={history.cutOff} className="m-3">
          {notice}
        </LimitNotice>
      ) : (
        notice && <Callout className="m-3">{notice}</Callout>
      )}
      {history.events.length > 0 && (
        <Table columns={['When', 'Who', 'What']}>
          {history.events.map((event, index) => (
            <tr key={index}>
              <td className="whitespace-nowrap text-muted">{formatTime(event.at)}</td>
              <td className="max-w-72">{event.by ? <EntryLink dn={event.by} /> : 'anonymous'}</td>
              <td className="wrap-anywhere">
                {describe(event)}{' '}
                {event.result !== 0 && <Badge tone="danger">Refused with {event.result}</Badge>}
              </td>
            </tr>
          ))}
        </Table>
      )}
    </Panel>
  );
}
