// The schemes that store one digest, with or without a salt behind it.
import { md5 } from '@noble/hashes/legacy';
import { type CHash, bytesToHex, concatBytes, randomBytes } from '@noble/hashes/utils';
import { toBase64, toByteString } from '@/lib/ldap/value';
import { bytesOf, decodeBase64 } from './encoding';
import { type Scheme, malformed } from './scheme';

/** `saltLength` is that of new hashes. A stored hash of a salted scheme may have a salt of any length but 0. */
export function digestScheme(digest: CHash, saltLength = 0): Scheme {
  const salted = (password: Uint8Array, salt: Uint8Array): Uint8Array =>
    concatBytes(digest(concatBytes(password, salt)), salt);
  return {
    read(hash, name) {
      const stored = decodeBase64(hash) ?? '';
      const fits = saltLength > 0 ? stored.length > digest.outputLen : stored.length === digest.outputLen;
      if (!fits) return malformed(name);
      return (password) => toByteString(salted(password, bytesOf(stored.slice(digest.outputLen)))) === stored;
    },
    make: (password) => toBase64(salted(password, randomBytes(saltLength))),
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
