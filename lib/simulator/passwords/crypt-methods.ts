// The methods of crypt(3) that are computed here, as libxcrypt has them.
import { sha256, sha512 } from '@noble/hashes/sha2';
import type { CHash } from '@noble/hashes/utils';
import { hashSync as bcrypt } from 'bcryptjs';
import desCrypt from 'unix-crypt-td-js';
import { fromBytes } from '@/lib/ldap/value';
import { Unknown } from '../truth';
import { CRYPT_ALPHABET, bytesOf } from './encoding';
import { TOO_COSTLY } from './scheme';
import { md5CryptDigest, shaCryptDigest } from './stretched-digests';

export interface CryptMethod {
  /** How its hashes and settings begin. A setting is a hash's start: the method, the cost and the salt. */
  readonly prefix: RegExp;
  /** All that it can put out. The last character has spare bits, which are zero. */
  readonly shape: RegExp;
  /** The whole hash. The setting may go on with anything, such as a stored digest. */
  crypt(password: Uint8Array, setting: string): string | Unknown;
}

export const DEPENDS_ON_HOST = new Unknown(
  "This {CRYPT} password depends on the crypt library of the server's host.",
);

const MAX_BCRYPT_COST = 14;
const MAX_SHA_ROUNDS = 1_000_000;

// The order in which each method writes the bytes of its digest.
const MD5_ORDER = [0, 6, 12, 1, 7, 13, 2, 8, 14, 3, 9, 15, 4, 10, 5, 11];
const SHA256_ORDER = [
  0, 10, 20, 21, 1, 11, 12, 22, 2, 3, 13, 23, 24, 4, 14, 15, 25, 5, 6, 16, 26, 27, 7, 17, 18, 28, 8, 9, 19,
  29, 31, 30,
];
const SHA512_ORDER = [
  0, 21, 42, 22, 43, 1, 44, 2, 23, 3, 24, 45, 25, 46, 4, 47, 5, 26, 6, 27, 48, 28, 49, 7, 50, 8, 29, 9, 30,
  51, 31, 52, 10, 53, 11, 32, 12, 33, 54, 34, 55, 13, 56, 14, 35, 15, 36, 57, 37, 58, 16, 59, 17, 38, 18, 39,
  60, 40, 61, 19, 62, 20, 41, 63,
];

/** Each group of up to three bytes is a number, which is written with its lowest six bits first. */
function encodeDigest(digest: Uint8Array, order: readonly number[]): string {
  let text = '';
  for (let at = 0; at < order.length; at += 3) {
    const group = order.slice(at, at + 3);
    const number = group.reduce((sum, index) => sum * 256 + (digest[index] ?? 0), 0);
    for (let digit = 0; digit <= group.length; digit++)
      text += CRYPT_ALPHABET.charAt((number >> (6 * digit)) % 64);
  }
  return text;
}

/** DES reads 8 bytes of a password. After a setting of over 13 characters it goes on in blocks, as "bigcrypt". */
const des: CryptMethod = {
  prefix: /^[./\dA-Za-z]{2}/,
  shape: /^[./\dA-Za-z]{2}(?:[./\dA-Za-z]{10}[.26AEIMQUYcgkosw]){1,16}$/,
  crypt(password, setting) {
    const length = Math.min(password.length, setting.length > 13 ? 128 : 8);
    let hash = desCrypt(password.subarray(0, 8), setting);
    for (let at = 8; at < length; at += 8)
      hash += desCrypt(password.subarray(at, at + 8), hash.slice(-11)).slice(2);
    return hash;
  },
};

const md5Crypt: CryptMethod = {
  prefix: /^\$1\$/,
  shape: /^\$1\$[^$]{0,8}\$[./\dA-Za-z]{21}[./01]$/,
  crypt(password, setting) {
    const salt = setting.split('$')[2]?.slice(0, 8) ?? '';
    return `$1$${salt}$${encodeDigest(md5CryptDigest(password, bytesOf(salt), '$1$'), MD5_ORDER)}`;
  },
};

function shaCrypt(id: number, digest: CHash, order: readonly number[], digestShape: RegExp): CryptMethod {
  const start = new RegExp(String.raw`^\$${id}\$(?:rounds=([1-9]\d{3,8})\$|(?!rounds=))([^$]{0,16})`);
  return {
    prefix: new RegExp(String.raw`^\$${id}\$`),
    shape: new RegExp(String.raw`${start.source}\$${digestShape.source}$`),
    crypt(password, setting) {
      const [head, rounds = 5000, salt = ''] = start.exec(setting) ?? [];
      if (head === undefined) return DEPENDS_ON_HOST;
      // Each round hashes the password again.
      if (Number(rounds) * Math.max(1, password.length / 32) > MAX_SHA_ROUNDS) return TOO_COSTLY;
      return `${head}$${encodeDigest(shaCryptDigest(digest, password, bytesOf(salt), Number(rounds)), order)}`;
    },
  };
}

const blowfish: CryptMethod = {
  prefix: /^\$2[aby]\$/,
  shape: /^\$2[aby]\$(?:0[4-9]|[12]\d|3[01])\$[./\dA-Za-z]{21}[.Oeu][./\dA-Za-z]{30}[.CGKOSWaeimquy26]$/,
  crypt(password, setting) {
    const [head, cost] = /^\$2[aby]\$(0[4-9]|[12]\d|3[01])\$[./\dA-Za-z]{22}/.exec(setting) ?? [];
    if (head === undefined) return DEPENDS_ON_HOST;
    if (Number(cost) > MAX_BCRYPT_COST) return TOO_COSTLY;
    const text = fromBytes(password);
    return typeof text === 'string'
      ? bcrypt(text, head)
      : new Unknown('bcrypt is simulated only for passwords in UTF-8.');
  },
};

const yescrypt: CryptMethod = {
  prefix: /^\$y\$/,
  shape: /^\$y\$[./\dA-Za-z]+\$[./\dA-Za-z]*\$[./\dA-Za-z]{42}[./\dA-D]$/,
  crypt: () => new Unknown('yescrypt hashes are not computed here.'),
};

export const CRYPT_METHODS: readonly CryptMethod[] = [
  shaCrypt(6, sha512, SHA512_ORDER, /[./\dA-Za-z]{85}[./01]/),
  shaCrypt(5, sha256, SHA256_ORDER, /[./\dA-Za-z]{42}[./\dA-D]/),
  md5Crypt,
  blowfish,
  yescrypt,
  des,
];
