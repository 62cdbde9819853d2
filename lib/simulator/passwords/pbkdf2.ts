// The schemes of pw-pbkdf2: `rounds$salt$key`, in base64 without padding and with a dot for the plus.
import { pbkdf2 } from '@noble/hashes/pbkdf2';
import { type CHash, randomBytes } from '@noble/hashes/utils';
import { toByteString } from '@/lib/ldap/value';
import { beforeNul, bytesOf, decodeBase64, padBase64, toUnpaddedBase64 } from './encoding';
import { type Scheme, TOO_COSTLY, malformed } from './scheme';

const SALT_LENGTH = 16;
const DEFAULT_ROUNDS = 10_000;
/** Rounds times the digest's length: 500,000 rounds of SHA-512. */
const MAX_WORK = 32_000_000;

function decodeField(field: string, maxLength: number): string | undefined {
  return field.length > maxLength ? undefined : decodeBase64(padBase64(field.replaceAll('.', '+')));
}

export function pbkdf2Hash(digest: CHash, password: Uint8Array, rounds: number): string {
  const salt = randomBytes(SALT_LENGTH);
  const key = pbkdf2(digest, password, salt, { c: rounds, dkLen: digest.outputLen });
  return [rounds, toUnpaddedBase64(salt), toUnpaddedBase64(key)].join('$').replaceAll('+', '.');
}

export function pbkdf2Scheme(digest: CHash): Scheme {
  const dkLen = digest.outputLen;
  return {
    read(hash, name) {
      const [first = '', saltField = '', keyField = ''] = beforeNul(hash).split('$', 3);
      // slapd ignores what follows the number.
      const rounds = Number(/^[ \t-\r]*\+?\d+/.exec(first)?.[0] ?? 0);
      const salt = decodeField(saltField, 24);
      const key = decodeField(keyField, 88);
      if (rounds < 1 || salt?.length !== SALT_LENGTH || key?.length !== dkLen) return malformed(name);
      return (password) =>
        rounds * dkLen > MAX_WORK
          ? TOO_COSTLY
          : toByteString(pbkdf2(digest, password, bytesOf(salt), { c: rounds, dkLen })) === key;
    },
    make: (password) => pbkdf2Hash(digest, password, DEFAULT_ROUNDS),
  };
}
