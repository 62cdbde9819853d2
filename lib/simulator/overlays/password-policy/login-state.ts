import type { Entry } from '@/lib/ldap/entry';
import type { Operation } from '../../operations/operation';
import { OverlayInstance } from '../hooks';
import type { AccountState } from './account-state';
import { type Policy, policyOf, stateOf } from './policy';

/** What keeps the right password from being an ordinary login. */
export type LoginState = 'locked' | 'expired' | 'grace' | 'reset';

function ppolicyOf({ server }: Operation, account: Entry): OverlayInstance | undefined {
  const database = server.databaseOf(account.normalDn);
  const overlay = database?.section.overlays.find(({ name }) => name === 'ppolicy');
  return database && overlay && new OverlayInstance(overlay, database);
}

/** Undefined where the account's database has no ppolicy. */
export function governingPolicy(operation: Operation, account: Entry): Policy | undefined {
  const instance = ppolicyOf(operation, account);
  return instance && policyOf(operation, instance, account);
}

/** Undefined for an account that no policy governs. */
export function stateUnderPolicy(
  operation: Operation,
  account: Entry,
): { policy: Policy; state: AccountState } | undefined {
  const instance = ppolicyOf(operation, account);
  if (!instance || account.normalDn === instance.database.rootDn) return undefined;
  const policy = policyOf(operation, instance, account);
  return policy.entry && { policy, state: stateOf(operation, instance, account, policy) };
}

export function loginStateOf(operation: Operation, account: Entry): LoginState | undefined {
  const governed = stateUnderPolicy(operation, account);
  if (!governed) return undefined;
  const { lock, isExpired, graceLoginsLeft, isReset } = governed.state;
  if (lock) return 'locked';
  if (isExpired) return graceLoginsLeft > 0 ? 'grace' : 'expired';
  return isReset ? 'reset' : undefined;
}
