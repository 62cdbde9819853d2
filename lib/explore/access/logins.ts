// How a simple bind with the right password fares for an account, in words that many accounts can share.
import type { Span } from '@/lib/config/syntax/types';
import { findAttribute, type Entry } from '@/lib/ldap/entry';
import { bind } from '@/lib/simulator/operations/bind';
import { Operation, requestContext, type OperationResult } from '@/lib/simulator/operations/operation';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import type { AccountState } from '@/lib/simulator/overlays/password-policy/account-state';
import { stateUnderPolicy } from '@/lib/simulator/overlays/password-policy/login-state';
import { whyNoPasswordMatches } from '@/lib/simulator/passwords/schemes';
import type { Simulator } from '@/lib/simulator/simulator';
import { Unknown } from '@/lib/simulator/truth';
import type { AskedConnection } from '../scenario';
import type { Identity } from './identities';

export type Verdict = 'allowed' | 'undetermined' | 'denied';

interface Cause {
  /** The account's state in a word or two. An ordinary account has none. */
  readonly state?: string;
  /** It holds no date, so that it is the same for all accounts in that state. */
  readonly reason: string;
  readonly span?: Span;
}

export interface Login extends Cause {
  readonly verdict: Verdict;
}

const LOCKS: Record<NonNullable<AccountState['lock']>['cause'], Cause> = {
  lockout: {
    state: 'Locked',
    reason: 'The account is locked (pwdAccountLockedTime) until an administrator unlocks it.',
  },
  delay: {
    state: 'Locked for a while',
    reason: 'The account must wait after a failed login (pwdAccountTmpLockoutEnd).',
  },
  'not-started': { state: 'Not valid yet', reason: 'The account’s pwdStartTime lies ahead.' },
  ended: { state: 'No longer valid', reason: 'The account’s pwdEndTime has passed.' },
  idle: { state: 'Idle for too long', reason: 'The account has not logged in for longer than pwdMaxIdle.' },
  undetermined: { state: 'Locked', reason: 'The account may be locked.' },
};
const LOCKED_FOR_A_WHILE = {
  state: 'Locked for a while',
  reason: 'The account is locked (pwdAccountLockedTime) until pwdLockoutDuration has passed.',
};
const EXPIRED = {
  state: 'Expired',
  reason: 'The password is older than pwdMaxAge, and no grace login is left.',
};
const ON_GRACE = {
  state: 'On grace logins',
  reason: 'The password is older than pwdMaxAge, and works only until its grace logins are used up.',
};
const MUST_CHANGE = {
  state: 'Must change the password',
  reason: 'The password was reset (pwdReset), so the account can do nothing but change it.',
};

function causeInState({ lock, isReset, isExpired, graceLoginsLeft }: AccountState): Cause | undefined {
  if (lock) return lock.cause === 'lockout' && lock.until ? LOCKED_FOR_A_WHILE : LOCKS[lock.cause];
  if (isReset) return MUST_CHANGE;
  if (isExpired) return graceLoginsLeft > 0 ? ON_GRACE : EXPIRED;
  return undefined;
}

function policyCause(operation: Operation, account: Entry, { ended }: OperationResult): Cause | undefined {
  if (ended && ended.refusedBy !== 'ppolicy') return undefined;
  const governed = stateUnderPolicy(operation, account);
  const cause = governed && causeInState(governed.state);
  return (
    cause && {
      ...cause,
      reason: `${cause.reason} ${governed.policy.label} applies.`,
      span: governed.policy.span,
    }
  );
}

/** Tries logins over one connection, at one time. */
export class Logins {
  /** What the answers so far had to assume. */
  readonly assumptions = new Set<string>();

  constructor(
    private readonly simulator: Simulator,
    private readonly connection: AskedConnection = {},
    private readonly now = Date.now(),
  ) {}

  of({ dn, normalDn }: Identity): Login {
    const { server, resolver } = this.simulator;
    const anonymous = resolver.requester('', { ...this.connection, realDn: undefined }, 'bind');
    const context = requestContext(anonymous, this.now);
    const operation = new Operation(server, anonymous, undefined, this.assumptions, context);
    const outcome = operation.run(() => bind(operation, dn));
    const { result, reason, ended } = outcome;
    if (result instanceof Unknown) return { verdict: 'undetermined', reason };
    const account = server.dataset.get(normalDn);
    const cause = account && (policyCause(operation, account, outcome) ?? this.hashCause(account, reason));
    return { verdict: result === RESULT.success ? 'allowed' : 'denied', reason, span: ended?.span, ...cause };
  }

  private hashCause(account: Entry, reason: string): Cause | undefined {
    const { config, schema } = this.simulator.server;
    const stored = findAttribute(account, schema.builtIn('userPassword'))?.values ?? [];
    const isToBlame = stored.some((value) => whyNoPasswordMatches(config, value) === reason);
    return isToBlame ? { state: 'Unusable password hash', reason } : undefined;
  }
}
