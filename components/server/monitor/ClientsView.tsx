'use client';

import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { MAX_CLIENTS, type ClientConnection } from '@/lib/monitor/types';
import { clientsQuery } from '@/components/api/server/monitor';
import { LastAnswer } from '@/components/shared/connection/LastAnswer';
import { LimitNotice } from '@/components/shared/connection/LimitNotice';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { useServer } from '@/components/shared/connection/use-server';
import { Input, Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { Panel } from '@/components/ui/layout/Panel';
import { NOT_ON_PHONE, Table } from '@/components/ui/layout/Table';
import { DnText } from '@/components/ui/text/DnText';
import { formatCount, formatMoment } from '@/components/ui/text/figures';

const MAX_ROWS = 200;
const ORDERS = [
  ['completed', 'Most operations'],
  ['pending', 'Most queued'],
  ['activeAt', 'Last active'],
  ['number', 'Newest'],
] as const;

function ClientRow({ client }: { client: ClientConnection }): ReactNode {
  return (
    <tr className="tabular-nums">
      <td className={NOT_ON_PHONE}>{client.number}</td>
      <td className="w-full max-w-0 sm:min-w-40">
        {client.dn ? <DnText dn={client.dn} /> : <span className="text-muted">anonymous</span>}
      </td>
      <td className="font-mono text-xs max-sm:min-w-34 max-sm:wrap-anywhere sm:whitespace-nowrap">
        <div>{client.peer.replace(/^(IP|PATH)=/, '')}</div>
        <div className={`text-muted ${NOT_ON_PHONE}`}>to {client.listener}</div>
      </td>
      <td className={`whitespace-nowrap ${NOT_ON_PHONE}`}>{formatMoment(client.openedAt)}</td>
      <td className={`whitespace-nowrap ${NOT_ON_PHONE}`}>{formatMoment(client.activeAt)}</td>
      <td>{formatCount(client.completed)}</td>
      <td className={NOT_ON_PHONE}>{formatCount(client.executing)}</td>
      <td className={NOT_ON_PHONE}>{formatCount(client.pending)}</td>
    </tr>
  );
}

export function ClientsView(): ReactNode {
  const query = useQuery(clientsQuery(useServer()));
  const { data, error } = query;
  const [url, update] = useUrlState();
  const [words, setWords] = useState('');
  const [order] = ORDERS.find(([key]) => key === url.get('order')) ?? ORDERS[0];
  if (!data) return <LoadingOrError error={error} />;

  const matching = data.clients
    .filter(({ dn, peer }) =>
      `${dn || 'anonymous'} ${peer}`.toLowerCase().includes(words.trim().toLowerCase()),
    )
    .sort((a, b) => (b[order] ?? 0) - (a[order] ?? 0));
  const rows = matching.slice(0, MAX_ROWS);
  const total = countOf(data.clients.length, 'connection');
  const controls = (
    <>
      <Input
        type="search"
        aria-label="Filter connections"
        placeholder="DN or address"
        value={words}
        onChange={({ target }) => setWords(target.value)}
      />
      <Select aria-label="Order" value={order} onChange={({ target }) => update({ order: target.value })}>
        {ORDERS.map(([key, label]) => (
          <option key={key} value={key}>
            {label}
          </option>
        ))}
      </Select>
    </>
  );
  return (
    <LastAnswer of={query}>
      {data.isCutOff && (
        <LimitNotice limit={data.clients.length < MAX_CLIENTS ? 'size' : undefined}>
          A limit cut the list short after {total}. The monitor database has more.
        </LimitNotice>
      )}
      <Panel
        title="Open connections"
        flush
        actions={controls}
        description={rows.length < data.clients.length ? `${rows.length} of ${total}` : total}
      >
        <Table
          columns={['No.', 'Bound as', 'From', 'Opened', 'Last active', 'Done', 'Running', 'Queued']}
          notOnPhone={['No.', 'Opened', 'Last active', 'Running', 'Queued']}
        >
          {rows.map((client) => (
            <ClientRow key={client.number} client={client} />
          ))}
        </Table>
      </Panel>
    </LastAnswer>
  );
}
