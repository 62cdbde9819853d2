// What each password scheme provides. Hashes are byte strings here, with one character a byte.
import type { Config } from '@/lib/config/model/types';
import { type Truth, Unknown } from '../truth';

/** Tries a password on one stored hash. All slow work waits until it is called. */
type Verifier = (password: Uint8Array) => Truth;

/** A stored value, read: its verifier, or the sentence that says why no password can match it. */
export type Reading = Verifier | string | Unknown;

export interface Scheme {
  /** Set if slapd leaves the check to something else. */
  readonly checker?: string;
  /** Reads what follows the scheme's name. */
  read(hash: string, name: string): Reading;
  /** What follows the scheme's name in a new value; undefined where slapd fails. */
  make(password: Uint8Array, config: Config): string | undefined | Unknown;
}

export const TOO_COSTLY = new Unknown('The password hash would take too long to compute here.');

export function malformed(name: string): string {
  return `The stored password is not a well-formed ${name} hash.`;
}
