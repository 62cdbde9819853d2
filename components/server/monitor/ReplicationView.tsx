'use client';

import { useQuery } from '@tanstack/react-query';
import { Network } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  isKnownCurrent,
  linkState,
  type LinkState,
  type Member,
  type Position,
  type ReplicaSet,
} from '@/lib/monitor/replication';
import type { ConsumerLink } from '@/lib/monitor/types';
import type { Replication } from '@/lib/services/monitor/monitor';
import { replicationQuery } from '@/components/api/server/monitor';
import { serverPath } from '@/components/paths';
import { LoadingOrError } from '@/components/shared/connection/LoadingOrError';
import { isSameAddress } from '@/components/shared/connection/transport';
import { useServer } from '@/components/shared/connection/use-server';
import { Badge, type Tone } from '@/components/ui/Badge';
import { Callout } from '@/components/ui/Callout';
import { EmptyState } from '@/components/ui/layout/EmptyState';
import { Panel } from '@/components/ui/layout/Panel';
import { Table } from '@/components/ui/layout/Table';
import { Link } from '@/components/ui/Link';
import { Loading } from '@/components/ui/Loading';
import { formatDuration, formatMoment, UNKNOWN } from '@/components/ui/text/figures';
import { Prose } from '@/components/ui/text/Prose';
import { useIsOlderThan } from './use-is-older-than';

/** Longer than a poll that waits for a peer, and shorter than the usual time-out of a server that hangs. */
const OVERDUE_MS = 10_000;
const LINK_LABELS: Readonly<Record<LinkState, readonly [Tone, string]>> = {
  following: ['ok', 'Connected'],
  refreshing: ['accent', 'Refreshing'],
  connecting: ['warn', 'Connecting'],
  idle: ['neutral', 'Between polls'],
  lost: ['danger', 'Lost its provider'],
  'given-up': ['danger', 'Lost its provider, no more retries'],
};

const SILENT_PROVIDER = ['warn', 'Connected, but its provider does not answer'] as const;

type Unread = Replication['unread'];

function LinkStatus({ link, unread }: { link: ConsumerLink; unread: Unread }): ReactNode {
  // A consumer does not notice a provider that hangs.
  const isSilent = link.providers.every((url) =>
    unread.some(({ unreachableUrl }) => unreachableUrl && isSameAddress(unreachableUrl, url)),
  );
  const state = linkState(link);
  const [tone, label] = isSilent && state === 'following' ? SILENT_PROVIDER : LINK_LABELS[state];
  return (
    <div className="py-0.5 text-xs text-muted">
      <Badge tone={tone}>{label}</Badge>{' '}
      <span className="font-mono wrap-anywhere text-ink">{link.providers.join(', ')}</span>
      <p>
        {link.lastContact ? `Last heard ${formatMoment(link.lastContact)}` : 'Not heard since the start'}
        {link.nextAttempt && `, next attempt ${formatMoment(link.nextAttempt)}`}
      </p>
    </div>
  );
}

function Links({ member: { links, isConsumer }, unread }: { member: Member; unread: Unread }): ReactNode {
  const why = isConsumer ? 'Not in its monitor, which shows this since 2.5' : 'Unknown without its monitor';
  if (!links) return <span className="text-muted">{why}</span>;
  return links.length === 0
    ? UNKNOWN
    : links.map((link) => <LinkStatus key={link.name} link={link} unread={unread} />);
}

function verdictOf(
  { isNewest, lagMs }: Position,
  member: Member,
  set: ReplicaSet,
  unread: Unread,
): readonly [Tone, string] {
  if (set.members.length === 1) return ['neutral', 'Nothing to compare with'];
  if (!isNewest) return ['warn', `Behind by ${formatDuration(lagMs)}`];
  return isKnownCurrent(member, set, unread.length > 0)
    ? ['ok', 'Up to date']
    : ['neutral', 'Newest of these'];
}

function Lag({
  serverId,
  member,
  set,
  unread,
}: {
  serverId: number;
  member: Member;
  set: ReplicaSet;
  unread: Unread;
}): ReactNode {
  const position = member.positions[serverId];
  if (!position) return <Badge tone="warn">No change seen</Badge>;
  const [tone, label] = verdictOf(position, member, set, unread);
  return (
    <div className="py-0.5 text-xs text-muted">
      <Badge tone={tone}>{label}</Badge>
      <p>Last change {formatMoment(position.changedAt)}</p>
    </div>
  );
}

function MemberName({ member: { id, name, isProvider, isConsumer } }: { member: Member }): ReactNode {
  return (
    <span className="flex items-center gap-1.5">
      <Link
        href={serverPath(id, 'monitor', { view: 'replication' })}
        className="text-sm text-accent hover:underline"
      >
        {name}
      </Link>
      {isProvider && <Badge>provider</Badge>}
      {isConsumer && <Badge>consumer</Badge>}
    </span>
  );
}

function Row({
  title,
  members,
  cell,
}: {
  title: string;
  members: readonly Member[];
  cell: (member: Member) => ReactNode;
}): ReactNode {
  return (
    <tr>
      <th scope="row" className="w-32 px-3 font-medium whitespace-nowrap">
        {title}
      </th>
      {members.map((member) => (
        <td key={member.id}>{cell(member)}</td>
      ))}
    </tr>
  );
}

function SetPanel({ set, unread }: { set: ReplicaSet; unread: Unread }): ReactNode {
  const { suffix, serverIds, members } = set;
  const isAlone = members.length === 1;
  return (
    <Panel
      title={suffix}
      flush
      description={
        isAlone
          ? 'No other copy was read. Its provider and consumers appear here if they are servers of this console, and answer.'
          : 'Lag runs from a copy’s last change to the newest among these servers.'
      }
    >
      <Table columns={['Server', ...members.map((member) => <MemberName key={member.id} member={member} />)]}>
        <Row
          title="Copies from"
          members={members}
          cell={(member) => <Links member={member} unread={unread} />}
        />
        {serverIds.map((serverId) => (
          <Row
            key={serverId}
            title={`Server ID ${serverId}`}
            members={members}
            cell={(member) => <Lag serverId={serverId} member={member} set={set} unread={unread} />}
          />
        ))}
      </Table>
    </Panel>
  );
}

export function ReplicationView(): ReactNode {
  const { data, error, dataUpdatedAt } = useQuery(replicationQuery(useServer()));
  const isOverdue = useIsOlderThan(dataUpdatedAt, OVERDUE_MS);
  // An old "Up to date" would be a wrong one.
  if (!data || error) return <LoadingOrError error={error} />;
  if (isOverdue) return <Loading label="Waiting for the server…" />;
  if (data.sets.length === 0)
    return (
      <EmptyState icon={Network} title="No replication in sight">
        <Prose text="No database shows this bind a `contextCSN` or a consumer. A provider needs `overlay syncprov`, and a consumer `syncrepl`." />
      </EmptyState>
    );
  return (
    <>
      {data.sets.map((set) => (
        <SetPanel key={set.suffix} set={set} unread={data.unread} />
      ))}
      {data.unread.map(({ id, name, reason }) => (
        <Callout key={id} tone="warn">
          <strong>{name} was not compared.</strong> <Prose text={reason} />
        </Callout>
      ))}
    </>
  );
}
