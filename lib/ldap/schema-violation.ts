import type { NormalDn } from './dn/normal-dn';
import type { Value } from './value';

/** What in a request made slapd refuse it. */
export interface Culprit {
  readonly attribute?: string;
  readonly value?: Value;
  /** Set where the result code leaves the cause open. */
  readonly cause?: 'not-allowed' | 'missing' | 'reserved';
  /** The entry that does not exist. */
  readonly missingEntry?: NormalDn;
}

/** Why slapd refuses an entry or a value, with its LDAP result code. */
export interface SchemaViolation {
  readonly result: number;
  readonly message: string;
  readonly culprit?: Culprit;
}

export function violation(result: number, message: string, culprit?: Culprit): SchemaViolation {
  return { result, message, ...(culprit && { culprit }) };
}
