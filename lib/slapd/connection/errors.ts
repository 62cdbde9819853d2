import { describeResultCode, RESULT } from '@/lib/simulator/operations/result-codes';
import type { LdapResult } from './types';

export type ConnectionStep = 'name' | 'tcp' | 'tls' | 'bind' | 'rights';

/** No usable connection: one could not be made, or it was lost (`step` is then `lost`). */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';

  constructor(
    readonly step: ConnectionStep | 'lost',
    message: string,
    /** What to do about it. */
    readonly advice: string,
    /** The result of the bind or StartTLS, if the server refused one. */
    readonly result?: LdapResult,
  ) {
    super(message);
  }
}

/** A password was not sent, because of what happened to it before. */
export class PasswordHeld extends ConnectionError {
  constructor(refusal: string) {
    super(
      'bind',
      `${refusal} This password was not sent again, since each failure counts towards a lockout.`,
      'Give the right one. If this one is right by now, choose “Send it again”.',
    );
  }
}

export function isPasswordRefusal(error: unknown): error is ConnectionError {
  return (
    error instanceof PasswordHeld ||
    (error instanceof ConnectionError && error.result?.code === RESULT.invalidCredentials)
  );
}

/** The server answered with an error code. The connection is still usable. */
export class LdapError extends Error {
  override readonly name = 'LdapError';
  readonly code: number;

  constructor(readonly result: LdapResult) {
    super(describeResult(result));
    this.code = result.code;
  }
}

export function describeResult({ code, diagnostic, referrals }: LdapResult): string {
  const details = [diagnostic, ...referrals].filter(Boolean).join(', ');
  return `${describeResultCode(code)} (${code})${details && `: ${details}`}`;
}

export function connectionLost(message: string): ConnectionError {
  return new ConnectionError('lost', message, 'Check that slapd is running and answers.');
}
