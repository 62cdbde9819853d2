import type { Change } from '@/lib/ldap/ldif/change';
import {
  STATE_ATTRIBUTES,
  accountState,
  type AccountState,
} from '@/lib/simulator/overlays/password-policy/account-state';
import type { Connection } from '../connection/connection';
import { readIfAllowed } from '../connection/if-allowed';
import { textsOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';
import type { AppliedPolicy, Policies } from './policies';

export interface PolicyAccount {
  readonly dn: string;
  readonly policy: AppliedPolicy;
  readonly state: AccountState;
}

export type AccountAction = 'unlock' | 'force-reset';

export async function describeAccount(
  entry: RawEntry,
  policies: Policies,
): Promise<PolicyAccount | undefined> {
  const policy = await policies.of(entry);
  return (
    policy && {
      dn: entry.dn,
      policy,
      state: accountState((name) => textsOf(entry, name), policy.rules, {
        now: Date.now(),
        locksAhead: policies.locksAhead,
      }),
    }
  );
}

/** Undefined for an entry that no policy covers, or that shows no sign of a password. */
export async function readAccount(
  connection: Connection,
  policies: Policies,
  dn: string,
): Promise<PolicyAccount | undefined> {
  const entry = await readIfAllowed(connection, dn, ['userPassword', ...STATE_ATTRIBUTES]);
  return entry?.attributes.length ? describeAccount(entry, policies) : undefined;
}

/** Deleting the lock makes the overlay forget the failures too. */
export function accountChange(dn: string, action: AccountAction): Change {
  const modification =
    action === 'unlock'
      ? ({ operation: 'delete', attribute: 'pwdAccountLockedTime', values: [] } as const)
      : ({ operation: 'replace', attribute: 'pwdReset', values: ['TRUE'] } as const);
  return { kind: 'modify', dn, modifications: [modification] };
}
