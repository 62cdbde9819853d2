import { normalizeCsn, timeToMillis } from '@/lib/ldap/matching/time';
import type { ConsumerLink, Replica } from './types';

export type LinkState = 'following' | 'refreshing' | 'connecting' | 'idle' | 'lost' | 'given-up';

/** The state of a syncrepl link. The phase alone does not tell: it stays `Persist` when the provider goes away. */
export function linkState({
  isConnected,
  phase,
  lastAttempt,
  lastContact,
  nextAttempt,
}: ConsumerLink): LinkState {
  const isPersistent = phase === 'Persist';
  const wasAnswered = lastContact !== undefined && lastContact >= (lastAttempt ?? 0);
  if (isConnected) return !wasAnswered ? 'connecting' : isPersistent ? 'following' : 'refreshing';
  if (lastAttempt === undefined) return 'connecting';
  if (nextAttempt === undefined) return 'given-up';
  // A `refreshOnly` consumer hangs up after each successful poll.
  return wasAnswered && !isPersistent ? 'idle' : 'lost';
}

export function hasLostProvider(link: ConsumerLink): boolean {
  return ['lost', 'given-up'].includes(linkState(link));
}

export interface ReplicatedServer {
  readonly id: string;
  readonly name: string;
  readonly replicas: readonly Replica[];
}

export interface Position {
  readonly changedAt: number;
  readonly isNewest: boolean;
  /** The time from this member's last change to the newest change that any member holds. */
  readonly lagMs: number;
}

export interface Member {
  readonly id: string;
  readonly name: string;
  readonly isProvider: boolean;
  readonly isConsumer: boolean;
  /** The member's syncrepl links. Undefined where the monitor does not show them. */
  readonly links: readonly ConsumerLink[] | undefined;
  /** By server ID. An ID is absent if the member shows no change of it. */
  readonly positions: Readonly<Record<number, Position>>;
}

export interface ReplicaSet {
  readonly suffix: string;
  readonly serverIds: readonly number[];
  readonly members: readonly Member[];
}

interface Csn {
  readonly text: string;
  readonly serverId: number;
  readonly time: number;
}

function csnsOf(replica: Replica): Csn[] {
  return replica.csns.flatMap((value) => {
    const text = normalizeCsn(value) ?? '';
    const [stamp = '', , serverId = ''] = text.split('#');
    const time = timeToMillis(stamp);
    return time === undefined ? [] : [{ text, time, serverId: parseInt(serverId, 16) }];
  });
}

export function isReplicated({ csns, database }: Replica): boolean {
  return csns.length > 0 || (database !== undefined && (database.isShadow || database.links.length > 0));
}

/** A test server often has the suffix of production, so the entry's UUID decides where both show one. */
function isSameData(a: Replica, b: Replica): boolean {
  return a.uuid && b.uuid ? a.uuid === b.uuid : a.suffix.toLowerCase() === b.suffix.toLowerCase();
}

function compareCopies(
  suffix: string,
  copies: readonly (readonly [ReplicatedServer, Replica])[],
): ReplicaSet {
  const inOrder = copies.flatMap(([, replica]) => csnsOf(replica)).sort((a, b) => (a.text < b.text ? -1 : 1));
  const newest = new Map(inOrder.map((csn) => [csn.serverId, csn]));
  const positionOf = ({ serverId, text, time }: Csn): [number, Position] => {
    const ahead = newest.get(serverId);
    return [
      serverId,
      { changedAt: time, isNewest: text === ahead?.text, lagMs: (ahead?.time ?? time) - time },
    ];
  };
  const members = copies.map(([{ id, name }, replica]): Member => {
    const { overlays = [], isShadow = false, links } = replica.database ?? {};
    const positions = Object.fromEntries(csnsOf(replica).map(positionOf));
    return {
      id,
      name,
      isProvider: overlays.includes('syncprov'),
      isConsumer: isShadow || Boolean(links?.length),
      // The monitor of 2.4 shows that a database is a replica, but not its syncrepl links.
      links: isShadow && links?.length === 0 ? undefined : links,
      positions,
    };
  });
  return {
    suffix,
    serverIds: [...newest.keys()].sort((a, b) => a - b),
    members: members.sort(
      (a, b) => Number(a.isConsumer) - Number(b.isConsumer) || a.name.localeCompare(b.name),
    ),
  };
}

/** For each replicated suffix of `server`, all its copies side by side, providers first. */
export function replicaSets(server: ReplicatedServer, others: readonly ReplicatedServer[]): ReplicaSet[] {
  return server.replicas.filter(isReplicated).map((own) => {
    const copies = others.flatMap((other) =>
      other.replicas
        .filter((replica) => isReplicated(replica) && isSameData(own, replica))
        .map((replica) => [other, replica] as const),
    );
    return compareCopies(own.suffix, [[server, own], ...copies]);
  });
}

/**
 * Whether a member with the newest CSN is surely up to date: a source of changes was read too, and the member has
 * lost no provider. Where monitors do not show who copies from whom, the source may be a server that was not read.
 */
export function isKnownCurrent(member: Member, { members }: ReplicaSet, isAnyUnread: boolean): boolean {
  const isSource = ({ isProvider, isConsumer, links }: Member): boolean =>
    (isProvider || !isConsumer) && (links ? !links.some(hasLostProvider) : !isAnyUnread);
  return members.some(isSource) && !member.links?.some(hasLostProvider);
}
