// The schemes that store one digest, with or without a salt behind it.
import { md5 } from '@noble/hashes/legacy';
import { type CHash, bytesToHex, concatBytes, randomBytes } from '@noble/hashes/utils';
import { toBase64, toByteString } from '@/lib/ldap/value';
import { Unknown } from '../truth';
import { bytesOf, decodeBase64, randomCryptSalt } from './encoding';
import { type Scheme, TOO_COSTLY, malformed } from './scheme';
import { md5CryptDigest } from './stretched-digests';

/** Hashing a password and a salt of more bytes than this, a thousand times over, takes too long. */
const MAX_STRETCHED_LENGTH = 65_536;

export function digestHash(digest: CHash, password: Uint8Array, saltLength: number): string {
  const salt = randomBytes(saltLength);
  return toBase64(concatBytes(digest(concatBytes(password, salt)), salt));
}

/** `saltLength` is that of new hashes. A stored hash of a salted scheme may have a salt of any length but 0. */
export function digestScheme(digest: CHash, saltLength = 0): Scheme {
  const { outputLen } = digest;
  return {
    read(hash, name) {
      const stored = decodeBase64(hash) ?? '';
      if (saltLength > 0 ? stored.length <= outputLen : stored.length !== outputLen) return malformed(name);
      return (password) =>
        stored.startsWith(toByteString(digest(concatBytes(password, bytesOf(stored.slice(outputLen))))));
    },
    make: (password) => digestHash(digest, password, saltLength),
  };
}

/** The schemes of pw-apr1: the digest of MD5-crypt, stored like that of {SMD5}. */
export function md5CryptScheme(magic: string): Scheme {
  const salted = (password: Uint8Array, salt: string): string | Unknown =>
    password.length + salt.length > MAX_STRETCHED_LENGTH
      ? TOO_COSTLY
      : toByteString(md5CryptDigest(password, bytesOf(salt), magic)) + salt;
  return {
    read(hash, name) {
      const stored = decodeBase64(hash) ?? '';
      if (stored.length <= md5.outputLen) return malformed(name);
      return (password) => {
        const computed = salted(password, stored.slice(md5.outputLen));
        return computed instanceof Unknown ? computed : computed === stored;
      };
    },
    make(password) {
      const computed = salted(password, randomCryptSalt(8));
      return computed instanceof Unknown ? computed : btoa(computed);
    },
  };
}

/** 32 hex digits, and then 32 bytes of salt. slapd only reads these. */
export const netscapeScheme: Scheme = {
  read(hash, name) {
    if (!/^[\da-f]{32}.{32}$/s.test(hash)) return malformed(name);
    return (password) => {
      const salt = bytesOf(hash.slice(32));
      const input = concatBytes(salt, Uint8Array.of(0x59), password, Uint8Array.of(0xf7), salt);
      return hash.startsWith(bytesToHex(md5(input)));
    };
  },
  make: () => undefined,
};
