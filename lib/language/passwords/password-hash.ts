import { sha1 } from '@noble/hashes/legacy';
import { sha512 } from '@noble/hashes/sha2';
import { toBytes } from '@/lib/ldap/value';
import { argon2Hash } from '@/lib/simulator/passwords/argon2';
import { digestHash } from '@/lib/simulator/passwords/digests';
import { pbkdf2Hash } from '@/lib/simulator/passwords/pbkdf2';
import type { HashScheme } from './hash-schemes';

const ARGON2_COST = { m: 19456, t: 2, p: 1 };
const PBKDF2_ROUNDS = 210_000;
const SALT_LENGTH = 16;

const HASHERS: Record<HashScheme, (password: Uint8Array) => string> = {
  SSHA: (password) => digestHash(sha1, password, SALT_LENGTH),
  SSHA512: (password) => digestHash(sha512, password, SALT_LENGTH),
  'PBKDF2-SHA512': (password) => pbkdf2Hash(sha512, password, PBKDF2_ROUNDS),
  ARGON2: (password) => argon2Hash('argon2id', password, ARGON2_COST),
};

/** A value for `rootpw` or `userPassword`, with a fresh salt. */
export function hashPassword(password: string, scheme: HashScheme): string {
  return `{${scheme}}${HASHERS[scheme](toBytes(password))}`;
}
