// What a password policy makes of an account, for the simulator and for live servers.
import { timeToMillis } from '@/lib/ldap/matching/time';

/** Gives an entry's values of an attribute. */
export type ValueReader = (attribute: string) => readonly string[];

/** Times are in seconds, and 0 turns a rule off. */
export interface PolicyRules {
  readonly maxAge: number;
  readonly maxIdle: number;
  readonly minLength: number;
  readonly inHistory: number;
  readonly graceLogins: number;
  /** How long after the expiry they may be used. */
  readonly graceExpiry: number;
  readonly locksOut: boolean;
  readonly maxFailure: number;
  readonly lockoutDuration: number;
  readonly mustChange: boolean;
}

export interface AccountState {
  /** `undetermined`: the entry may be locked, but that depends on settings that cannot be read. */
  readonly lock?: {
    readonly cause: 'lockout' | 'delay' | 'not-started' | 'ended' | 'idle' | 'undetermined';
    readonly until?: string;
  };
  readonly hasLockMark: boolean;
  readonly changedAt?: string;
  readonly expiresAt?: string;
  readonly isExpired: boolean;
  readonly graceLoginsLeft: number;
  readonly failures: number;
  /** The password must be changed before anything else. */
  readonly isReset: boolean;
}

export interface Circumstances {
  /** In milliseconds since 1970. */
  readonly now: number;
  /** On 2.4 a lock time in the future locks at once. */
  readonly locksAhead: boolean;
  /** Whether the database has `lastbind`, without which `pwdMaxIdle` does nothing. Undefined if that is not known. */
  readonly recordsLogins?: boolean;
}

export const STATE_ATTRIBUTES = [
  ...['pwdPolicySubentry', 'pwdAccountLockedTime', 'pwdAccountTmpLockoutEnd', 'pwdStartTime', 'pwdEndTime'],
  ...['pwdChangedTime', 'pwdLastSuccess', 'pwdFailureTime', 'pwdGraceUseTime', 'pwdReset'],
];

/** The `pwdAccountLockedTime` with which an administrator locks an account permanently. */
const PERMANENT_LOCK = /^(0000|1970)01010000(00)?Z$/;

export function rulesOf(policy: ValueReader): PolicyRules {
  const count = (name: string): number => Number(policy(name)[0] ?? 0);
  return {
    maxAge: count('pwdMaxAge'),
    maxIdle: count('pwdMaxIdle'),
    minLength: count('pwdCheckQuality') > 0 ? count('pwdMinLength') : 0,
    inHistory: count('pwdInHistory'),
    graceLogins: count('pwdGraceAuthNLimit'),
    graceExpiry: count('pwdGraceExpiry'),
    locksOut: policy('pwdLockout')[0] === 'TRUE',
    maxFailure: count('pwdMaxFailure'),
    lockoutDuration: count('pwdLockoutDuration'),
    mustChange: policy('pwdMustChange')[0] === 'TRUE',
  };
}

function timeOf(entry: ValueReader, name: string): number | undefined {
  return timeToMillis(entry(name)[0] ?? '');
}

function iso(time: number | undefined): string | undefined {
  return time === undefined ? undefined : new Date(time).toISOString();
}

function lockOf(
  entry: ValueReader,
  rules: PolicyRules | undefined,
  { now, locksAhead, recordsLogins }: Circumstances,
): AccountState['lock'] {
  const start = timeOf(entry, 'pwdStartTime') ?? -Infinity;
  if (now < start) return { cause: 'not-started', until: iso(start) };
  if (now >= (timeOf(entry, 'pwdEndTime') ?? Infinity)) return { cause: 'ended' };
  const lockedAt = timeOf(entry, 'pwdAccountLockedTime');
  const isMarked = lockedAt !== undefined && (locksAhead || lockedAt <= now);
  const delayEnd = timeOf(entry, 'pwdAccountTmpLockoutEnd') ?? -Infinity;
  if (!rules) return isMarked || now < delayEnd ? { cause: 'undetermined' } : undefined;
  if (!rules.locksOut) return undefined;
  if (isMarked) {
    const isPermanent = PERMANENT_LOCK.test(entry('pwdAccountLockedTime')[0] ?? '');
    if (isPermanent || rules.lockoutDuration === 0) return { cause: 'lockout' };
    const end = lockedAt + rules.lockoutDuration * 1000;
    if (now < end) return { cause: 'lockout', until: iso(end) };
  }
  if (now < delayEnd) return { cause: 'delay', until: iso(delayEnd) };
  const lastUse = timeOf(entry, 'pwdLastSuccess') ?? timeOf(entry, 'pwdChangedTime') ?? Infinity;
  if (rules.maxIdle === 0 || recordsLogins === false || now <= lastUse + rules.maxIdle * 1000)
    return undefined;
  return { cause: recordsLogins ? 'idle' : 'undetermined' };
}

/** `rules` is undefined where the policy cannot be read. */
export function accountState(
  entry: ValueReader,
  rules: PolicyRules | undefined,
  circumstances: Circumstances,
): AccountState {
  const { now } = circumstances;
  const changedAt = timeOf(entry, 'pwdChangedTime');
  const expiresAt = changedAt !== undefined && rules?.maxAge ? changedAt + rules.maxAge * 1000 : undefined;
  // Without `pwdMustChange` slapd ignores the mark. With it, the mark lets even an expired password log in.
  const isReset = entry('pwdReset')[0] === 'TRUE' && (rules?.mustChange ?? true);
  const graceEnd =
    expiresAt !== undefined && rules?.graceExpiry ? expiresAt + rules.graceExpiry * 1000 : Infinity;
  const graceLogins = now > graceEnd ? 0 : (rules?.graceLogins ?? 0);
  return {
    lock: lockOf(entry, rules, circumstances),
    hasLockMark: entry('pwdAccountLockedTime')[0] !== undefined,
    changedAt: iso(changedAt),
    expiresAt: iso(expiresAt),
    isExpired: !isReset && now > (expiresAt ?? Infinity),
    graceLoginsLeft: Math.max(0, graceLogins - entry('pwdGraceUseTime').length),
    failures: entry('pwdFailureTime').length,
    isReset,
  };
}
