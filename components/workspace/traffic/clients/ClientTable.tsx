'use client';
import { clsx } from 'clsx';
import { useState, type ReactNode } from 'react';
import { countOf } from '@/lib/base/plural';
import { MAX_ADDRESSES_PER_CLIENT } from '@/lib/traffic/limits';
import { Badge } from '@/components/ui/Badge';
import { Input, Select } from '@/components/ui/forms/Field';
import { useUrlState } from '@/components/ui/hooks/use-url-state';
import { FirstOf } from '@/components/ui/layout/FirstOf';
import { Panel } from '@/components/ui/layout/Panel';
import { NOT_ON_PHONE, Table } from '@/components/ui/layout/Table';
import { DnText } from '@/components/ui/text/DnText';
import { formatCount, UNKNOWN } from '@/components/ui/text/figures';
import { readableDn } from '@/components/ui/text/readable-dn';
import { useUrlParameters } from '@/components/workspace/questions/use-url-parameters';
import { formatSeconds } from '../sentences';
import type { ClientRow } from './client-figures';

const ROWS_AT_FIRST = 50;
const NUMBER = 'text-right whitespace-nowrap tabular-nums';
const ORDERS = {
  requests: 'Busiest first',
  errors: 'Most errors first',
  slowest: 'Slowest first',
  exposedPasswords: 'Unprotected first',
};
const ORDER_NAMES = Object.keys(ORDERS) as (keyof typeof ORDERS)[];

const heading = (text: string): ReactNode => <span className="block text-right">{text}</span>;
const [MEAN, SLOWEST] = [heading('Mean'), heading('Slowest')];
const COLUMNS = ['Client', 'From', heading('Requests'), heading('Errors'), MEAN, SLOWEST];

export function Identity({ client: { type, dn, identities } }: { client: ClientRow }): ReactNode {
  if (type === 'account') return <DnText dn={readableDn(dn)} />;
  if (type === 'anonymous') return 'Not bound';
  if (type === 'unknown') return 'Their binds are not in the log';
  const many = countOf(identities, 'identity', 'identities');
  return dn ? `${many} under ${readableDn(dn)}` : many;
}

function Row({ client, onChoose }: { client: ClientRow; onChoose: () => void }): ReactNode {
  const { name, addresses, requests, errors, mean, slowest, unprotectedPasswords, exposedPasswords } = client;
  return (
    <tr className="relative hover:bg-hover">
      <td className="w-full max-w-0">
        <div className="flex flex-wrap items-center gap-x-2">
          <button
            type="button"
            onClick={onChoose}
            className="truncate font-medium text-accent after:absolute after:inset-0"
          >
            {name}
          </button>
          {exposedPasswords > 0 && <Badge tone="warn">Unprotected passwords</Badge>}
          {unprotectedPasswords > exposedPasswords && <Badge>No TLS on loopback</Badge>}
        </div>
        <div className="truncate text-xs text-muted">
          <Identity client={client} />
        </div>
      </td>
      <td className={clsx(NOT_ON_PHONE, 'text-xs whitespace-nowrap')}>
        <div className="max-w-44 truncate font-mono">{addresses[0]?.address ?? UNKNOWN}</div>
        {addresses.length > 1 && (
          <div className="text-muted">
            and {addresses.length - 1}
            {addresses.length >= MAX_ADDRESSES_PER_CLIENT && '+'} more
          </div>
        )}
      </td>
      <td className={NUMBER}>{formatCount(requests)}</td>
      <td className={clsx(NUMBER, errors > 0 ? 'text-danger' : 'text-muted')}>{formatCount(errors)}</td>
      {[mean, slowest].map((seconds, index) => (
        <td key={index} className={clsx(NUMBER, NOT_ON_PHONE)}>
          {formatSeconds(seconds)}
        </td>
      ))}
    </tr>
  );
}

function matches({ name, dn, addresses }: ClientRow, text: string): boolean {
  return [name, readableDn(dn), ...addresses.map(({ address }) => address)].some((each) =>
    each.toLowerCase().includes(text),
  );
}

export function ClientTable({ rows }: { rows: readonly ClientRow[] }): ReactNode {
  const [url, update] = useUrlState();
  const order = useUrlParameters().choice('order', ORDER_NAMES, 'requests');
  // The URL follows a key too late for a field to show it.
  const [find, setFind] = useState(url.get('find') ?? '');
  const found = rows
    .filter((row) => matches(row, find.trim().toLowerCase()))
    .sort((a, b) => (b[order.value] ?? 0) - (a[order.value] ?? 0));
  const controls = (
    <div className="flex min-w-0 gap-2">
      <Input
        type="search"
        aria-label="Find a client"
        placeholder="Find a DN or address"
        value={find}
        onChange={({ target }) => {
          setFind(target.value);
          update({ find: target.value || undefined });
        }}
      />
      <Select
        aria-label="Order"
        value={order.value}
        onChange={({ target }) => order.onChange(target.value as keyof typeof ORDERS)}
      >
        {ORDER_NAMES.map((name) => (
          <option key={name} value={name}>
            {ORDERS[name]}
          </option>
        ))}
      </Select>
    </div>
  );
  return (
    <Panel
      title="Clients"
      description="Choose one to see what it asks"
      actions={controls}
      flush
      className="overflow-hidden"
    >
      {found.length === 0 ? (
        <p className="p-3 text-muted">No client has that in its DN or addresses.</p>
      ) : (
        <FirstOf key={`${find} ${order.value}`} items={found} count={ROWS_AT_FIRST} className="border-t">
          {(shown) => (
            <Table columns={COLUMNS} notOnPhone={['From', MEAN, SLOWEST]}>
              {shown.map((client) => (
                <Row key={client.id} client={client} onChoose={() => update({ client: client.id }, 'push')} />
              ))}
            </Table>
          )}
        </FirstOf>
      )}
    </Panel>
  );
}
