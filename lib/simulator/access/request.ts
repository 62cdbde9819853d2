import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { type SimulatedConnection, DEFAULT_CONNECTION } from '../connection';
import type { SimulatedServer } from '../simulated-server';
import type { Unknown } from '../truth';

export interface Requester {
  /** Empty for anonymous. */
  readonly dn: NormalDn;
  /** Who authenticated. It differs from `dn` under proxy authorization. */
  readonly realDn: NormalDn;
  readonly connection: SimulatedConnection;
  /** The current operation, for rules that name one. */
  readonly operation?: string;
  /** The operation is a search that checks one entry after another. */
  readonly isScanning?: boolean;
  /** Stands for the rootdn of every database, also of one that has none. */
  readonly isPrivileged?: boolean;
}

export interface TargetEntry extends Entry {
  /** Set where only the DN is known. */
  readonly unknownContents?: Unknown;
  /** Set on a search result to which an overlay has added values: the entry without them. */
  readonly stored?: Entry;
}

export interface AccessRequest {
  readonly requester: Requester;
  readonly entry: TargetEntry;
  readonly attribute: AttributeDescription;
  /** In normal form. */
  readonly value: Value | undefined;
  /** The value stands for others like it, so it does not count as the requester's own DN. */
  readonly isSample?: boolean;
}

export function requesterOf(dn: NormalDn, connection = DEFAULT_CONNECTION): Requester {
  return { dn, realDn: dn, connection };
}

/** An entry as a rule sees it. The target comes first, since it may not be stored yet. */
export function entrySeenByRule(
  server: SimulatedServer,
  dn: NormalDn,
  target: TargetEntry | undefined,
): Entry | undefined | Unknown {
  return target?.normalDn === dn ? (target.unknownContents ?? target) : server.lookUp(dn);
}
