import type { Change } from '@/lib/ldap/ldif/change';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { Connection } from '../connection/connection';
import { LdapError } from '../connection/errors';
import { readIfAllowed } from '../connection/if-allowed';
import { textsOf } from '../connection/raw-entry';
import type { CutOff, RawEntry } from '../connection/types';
import { STATE_ATTRIBUTES, accountState, type AccountState } from './account-state';
import type { AppliedPolicy, Policies } from './policies';

const MAX_LISTED = 1000;
const HAS_STATE = `(|${STATE_ATTRIBUTES.map((name) => `(${name}=*)`).join('')})`;

export interface PolicyAccount {
  readonly dn: string;
  readonly policy: AppliedPolicy;
  readonly state: AccountState;
}

export interface BlockedAccounts {
  readonly accounts: readonly PolicyAccount[];
  /** Accounts that may have expired under a policy that cannot be read. */
  readonly undeterminedCount: number;
  readonly cutOff?: CutOff;
}

export type AccountAction = 'unlock' | 'force-reset';

async function describe(entry: RawEntry, policies: Policies): Promise<PolicyAccount | undefined> {
  const policy = await policies.of(entry);
  return policy && { dn: entry.dn, policy, state: accountState(entry, policy.rules, Date.now()) };
}

/** Undefined for an entry that no policy covers, or that shows no sign of a password. */
export async function readAccount(
  connection: Connection,
  policies: Policies,
  dn: string,
): Promise<PolicyAccount | undefined> {
  const entry = await readIfAllowed(connection, dn, ['userPassword', ...STATE_ATTRIBUTES]);
  return entry?.attributes.length ? describe(entry, policies) : undefined;
}

/** Finds the accounts that are locked, expired or must change their password. */
export async function findBlockedAccounts(
  connection: Connection,
  policies: Policies,
): Promise<BlockedAccounts> {
  const accounts = new Map<string, PolicyAccount>();
  const undetermined = new Set<string>();
  let cutOff: CutOff | undefined;
  const classify = (account: PolicyAccount): void => {
    const { dn, state, policy } = account;
    if (state.lock || state.isExpired || state.isReset) accounts.set(dn, account);
    else if (!policy.rules && state.changedAt) undetermined.add(dn);
  };
  for (const base of textsOf(await connection.read('', ['namingContexts']), 'namingContexts')) {
    try {
      for await (const page of connection.pages({
        base,
        scope: 'sub',
        filter: HAS_STATE,
        attributes: STATE_ATTRIBUTES,
      })) {
        for (const entry of page.entries) {
          const account = await describe(entry, policies);
          if (account) classify(account);
        }
        cutOff ??= page.cutOff ?? (accounts.size > MAX_LISTED ? 'requested' : undefined);
        if (accounts.size > MAX_LISTED) break;
      }
    } catch (error) {
      // A database that is empty, or hidden from this identity.
      if (!(error instanceof LdapError) || error.code !== RESULT.noSuchObject) throw error;
    }
  }
  return {
    accounts: [...accounts.values()].slice(0, MAX_LISTED),
    undeterminedCount: undetermined.size,
    cutOff,
  };
}

/** Deleting the lock makes the overlay forget the failures too. */
export function accountChange(dn: string, action: AccountAction): Change {
  const modification =
    action === 'unlock'
      ? ({ operation: 'delete', attribute: 'pwdAccountLockedTime', values: [] } as const)
      : ({ operation: 'replace', attribute: 'pwdReset', values: ['TRUE'] } as const);
  return { kind: 'modify', dn, modifications: [modification] };
}
