// What ppolicy makes of a bind: locks, expiry and grace logins, and the records that it keeps of them.
import { durationInWords } from '@/lib/base/duration';
import { countOf } from '@/lib/base/plural';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { isOn } from '@/lib/config/model/settings';
import type { Entry } from '@/lib/ldap/entry';
import { formatTime, timeToMillis } from '@/lib/ldap/matching/time';
import type { Operation, OperationResult } from '../../operations/operation';
import { RESULT } from '../../operations/result-codes';
import type { AttributeChange } from '../../operations/write/modifications';
import type { OverlayInstance } from '../hooks';
import { recordLogin } from '../lastbind';
import { changeOf } from '../own-requests';
import type { AccountState } from './account-state';
import { type Policy, isRevised, policyAttribute, policyOf, readerOf, stateOf, wholeSeconds } from './policy';

const LOCK_CAUSES: Readonly<Record<NonNullable<AccountState['lock']>['cause'], string>> = {
  lockout: 'The account is locked (pwdAccountLockedTime)',
  delay: 'The account must wait after a failed login (pwdAccountTmpLockoutEnd)',
  'not-started': 'The account is not valid yet (pwdStartTime)',
  ended: 'The account is no longer valid (pwdEndTime)',
  idle: 'The account is locked because it has not logged in for longer than pwdMaxIdle',
  undetermined: 'The account may be locked',
};

function inWords(iso: string | undefined): string {
  return `${iso?.slice(0, 19).replace('T', ' ')} UTC`;
}

/** The time of the request, in microseconds that no value of the attribute has yet. */
function distinctTime({ context: { now } }: Operation, taken: readonly string[]): string {
  let microseconds = (now % 1000) * 1000;
  while (taken.includes(formatTime(now, microseconds))) microseconds++;
  return formatTime(now, microseconds);
}

function failureRecords(
  operation: Operation,
  instance: OverlayInstance,
  account: Entry,
  policy: Policy,
): AttributeChange[] {
  const now = wholeSeconds(operation);
  const { failureInterval, maxFailure, maxRecordedFailure, minDelay, maxDelay } = policy;
  const recorded = readerOf(operation, account)('pwdFailureTime');
  const earlier = recorded.filter(
    (time) => failureInterval === 0 || now <= (timeToMillis(time) ?? 0) + failureInterval * 1000,
  ).length;
  const set = (name: string, values: readonly string[]): AttributeChange =>
    changeOf('replace', policyAttribute(operation, name), values);
  const failures = set(
    'pwdFailureTime',
    [...recorded, distinctTime(operation, recorded)].slice(-maxRecordedFailure),
  );
  const locks = maxFailure > 0 && earlier + 1 >= maxFailure;
  const lock =
    policy.lockoutDuration > 0
      ? `for ${durationInWords(policy.lockoutDuration)}`
      : 'until an administrator unlocks it';
  const consequence = locks
    ? `, which locks the account ${lock}`
    : `. Failure ${maxFailure} would lock the account ${lock}`;
  const mayLock = maxFailure > 0 && policy.locksOut;
  const tally = `${policy.label} counts failed logins. This is failure ${earlier + 1}${mayLock ? ` of ${maxFailure}${consequence}` : ''}.`;
  instance.explain(operation, 'info', tally, policy.span);
  if (mayLock) instance.hint(operation, tally, policy.span);
  if (locks) return [set('pwdAccountLockedTime', [formatTime(now)]), failures];
  if (minDelay === 0) return [failures];
  if (!hasBehaviour(operation.server.config.release, 'recordsDelaySafely'))
    instance.giveUp(
      operation,
      `${policy.label} has a pwdMinDelay. Before 2.5.15, slapd crashes when it records that delay after a wrong password.`,
      policy.span,
    );
  const delay = Math.min(minDelay * 2 ** earlier, maxDelay);
  return [set('pwdAccountTmpLockoutEnd', [formatTime(now + delay * 1000)]), failures];
}

function describeLogin(policy: Policy, state: AccountState): string {
  if (!policy.entry) return `${policy.label}.`;
  if (state.isReset) return 'The password was reset (pwdReset), so the account can only change it.';
  if (state.isExpired)
    return `The password expired on ${inWords(state.expiresAt)}. This is a grace login, after which ${countOf(state.graceLoginsLeft - 1, 'is', 'are')} left.`;
  const expiry = state.expiresAt ? ` The password expires on ${inWords(state.expiresAt)}.` : '';
  return `${policy.label} lets the account log in.${expiry}`;
}

/** `bind` checks the password. */
export function governLogin(
  operation: Operation,
  instance: OverlayInstance,
  account: Entry,
  bind: () => OperationResult,
): OperationResult {
  const policy = policyOf(operation, instance, account);
  const state = stateOf(operation, instance, account, policy);
  const refuse = (reason: string): never =>
    instance.refuse(operation, RESULT.invalidCredentials, reason, policy.span);
  if (state.lock && policy.entry) {
    const { cause, until } = state.lock;
    refuse(`${LOCK_CAUSES[cause]}${until ? ` until ${inWords(until)}` : ''}. ${policy.label} applies.`);
  }
  const read = readerOf(operation, account);
  const remove = (name: string): AttributeChange => changeOf('delete', policyAttribute(operation, name));
  const hasLapsedLock =
    policy.locksOut &&
    (timeToMillis(read('pwdAccountLockedTime')[0] ?? '') ?? Infinity) <= wholeSeconds(operation);
  const record = (changes: readonly AttributeChange[]): void => {
    const all = [...changes, ...(hasLapsedLock ? [remove('pwdAccountLockedTime')] : [])];
    if (all.length === 0 || isOn(instance.overlay, 'ppolicy_disable_write')) return;
    recordLogin(
      operation,
      instance.database,
      account,
      all,
      isOn(instance.overlay, 'ppolicy_forward_updates'),
    );
  };

  const outcome = operation.outcomeOf(bind);
  if (outcome.ended) {
    const counts =
      policy.maxRecordedFailure > 0 && (read('userPassword').length > 0 || !isRevised(operation));
    record(
      counts && outcome.result === RESULT.invalidCredentials
        ? failureRecords(operation, instance, account, policy)
        : [],
    );
    throw outcome.ended;
  }
  const forgotten = state.failures > 0 ? [remove('pwdFailureTime')] : [];
  if (state.isExpired && state.graceLoginsLeft === 0) {
    record(forgotten);
    refuse(
      `The password expired on ${inWords(state.expiresAt)}, and no grace login is left. ${policy.label} applies.`,
    );
  }
  const graceTime = isRevised(operation)
    ? distinctTime(operation, read('pwdGraceUseTime'))
    : formatTime(operation.context.now);
  const grace = state.isExpired
    ? [changeOf('add', policyAttribute(operation, 'pwdGraceUseTime'), [graceTime])]
    : [];
  record([...grace, ...forgotten]);
  const reason = describeLogin(policy, state);
  instance.explain(operation, policy.entry ? 'passed' : 'info', reason, policy.span);
  return state.isReset || state.isExpired ? { ...outcome, reason } : outcome;
}
