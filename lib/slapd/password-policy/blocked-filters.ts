// Narrow filters for blocked accounts, for where a limit cuts the search of all accounts short.
import { escapeFilterValue } from '@/lib/ldap/filter/filter';
import type { PolicyRules } from '@/lib/simulator/overlays/password-policy/account-state';

function timeOf(millis: number): string {
  return new Date(Math.max(0, millis)).toISOString().replace(/[-:T]|\.\d+/g, '');
}

export function namesPolicy(dn: string): string {
  return `(pwdPolicySubentry=${escapeFilterValue(dn)})`;
}

export function namesNoneOf(dns: readonly string[]): string {
  return dns.map((dn) => `(!${namesPolicy(dn)})`).join('');
}

/** What blocks an account under any policy. */
export function validityFilter(now: number): string {
  return `(|(pwdStartTime>=${timeOf(now)})(pwdEndTime<=${timeOf(now)}))`;
}

/** One filter for each cause, so that many accounts of one kind cannot hide those of another. */
export function blockedFilters(rules: PolicyRules | undefined, now: number): string[] {
  const ago = (seconds: number): string => timeOf(now - seconds * 1000);
  const anyLock = '(pwdAccountLockedTime=*)';
  const delay = `(pwdAccountTmpLockoutEnd>=${timeOf(now)})`;
  if (!rules) return [`(|${anyLock}${delay})`, '(pwdReset=TRUE)'];
  const { locksOut, lockoutDuration, maxAge, maxIdle, mustChange } = rules;
  const timedLock = `(pwdAccountLockedTime>=${ago(lockoutDuration)})(pwdAccountLockedTime<=${timeOf(0)})`;
  return [
    locksOut && `(|${lockoutDuration > 0 ? timedLock : anyLock}${delay})`,
    mustChange && '(pwdReset=TRUE)',
    maxAge > 0 && `(pwdChangedTime<=${ago(maxAge)})`,
    locksOut &&
      maxIdle > 0 &&
      `(|(pwdLastSuccess<=${ago(maxIdle)})(&(!(pwdLastSuccess=*))(pwdChangedTime<=${ago(maxIdle)})))`,
  ].filter((filter) => filter !== false);
}
