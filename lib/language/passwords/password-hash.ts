import { argon2id } from '@noble/hashes/argon2';
import { sha1 } from '@noble/hashes/legacy';
import { pbkdf2 } from '@noble/hashes/pbkdf2';
import { sha512 } from '@noble/hashes/sha2';
import { concatBytes, randomBytes } from '@noble/hashes/utils';
import { toBase64, toBytes } from '@/lib/ldap/value';
import type { HashScheme } from './hash-schemes';

const ARGON2_COST = { m: 19456, t: 2, p: 1 };
const PBKDF2_ROUNDS = 210_000;

function unpadded(bytes: Uint8Array): string {
  return toBase64(bytes).replace(/=+$/, '');
}

function saltedDigest(digest: (bytes: Uint8Array) => Uint8Array) {
  return (password: Uint8Array, salt: Uint8Array): string =>
    toBase64(concatBytes(digest(concatBytes(password, salt)), salt));
}

const HASHERS: Record<HashScheme, (password: Uint8Array, salt: Uint8Array) => string> = {
  SSHA: saltedDigest(sha1),
  SSHA512: saltedDigest(sha512),
  'PBKDF2-SHA512': (password, salt) => {
    const key = pbkdf2(sha512, password, salt, { c: PBKDF2_ROUNDS, dkLen: 64 });
    return [PBKDF2_ROUNDS, unpadded(salt), unpadded(key)].join('$').replaceAll('+', '.');
  },
  ARGON2: (password, salt) => {
    const { m, t, p } = ARGON2_COST;
    const key = argon2id(password, salt, { ...ARGON2_COST, dkLen: 32 });
    return `$argon2id$v=19$m=${m},t=${t},p=${p}$${unpadded(salt)}$${unpadded(key)}`;
  },
};

/** A value for `rootpw` or `userPassword`, with a fresh salt. */
export function hashPassword(password: string, scheme: HashScheme): string {
  return `{${scheme}}${HASHERS[scheme](toBytes(password), randomBytes(16))}`;
}
