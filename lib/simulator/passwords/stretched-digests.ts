// The digests of MD5-crypt and SHA-crypt. The libraries for them need Node, or take only text.
import { md5 } from '@noble/hashes/legacy';
import { type CHash, concatBytes } from '@noble/hashes/utils';
import { bytesOf } from './encoding';

function repeatedTo(length: number, bytes: Uint8Array): Uint8Array {
  return Uint8Array.from({ length }, (_, at) => bytes[at % bytes.length] ?? 0);
}

/** One part for each bit of a number, the lowest first. */
function partsByBit(number: number, one: Uint8Array, zero: Uint8Array): Uint8Array[] {
  return number === 0 ? [] : [number & 1 ? one : zero, ...partsByBit(number >> 1, one, zero)];
}

function stretch(
  digest: CHash,
  start: Uint8Array,
  key: Uint8Array,
  salt: Uint8Array,
  rounds: number,
): Uint8Array {
  let result = start;
  for (let round = 0; round < rounds; round++) {
    const hash = digest.create().update(round % 2 ? key : result);
    if (round % 3) hash.update(salt);
    if (round % 7) hash.update(key);
    result = hash.update(round % 2 ? result : key).digest();
  }
  return result;
}

/** `magic` is `$1$`, or Apache's `$apr1$`. */
export function md5CryptDigest(password: Uint8Array, salt: Uint8Array, magic: string): Uint8Array {
  const filler = repeatedTo(password.length, md5(concatBytes(password, salt, password)));
  const bits = partsByBit(password.length, Uint8Array.of(0), password.subarray(0, 1));
  const start = md5(concatBytes(password, bytesOf(magic), salt, filler, ...bits));
  return stretch(md5, start, password, salt, 1000);
}

export function shaCryptDigest(
  digest: CHash,
  password: Uint8Array,
  salt: Uint8Array,
  rounds: number,
): Uint8Array {
  const alternate = digest(concatBytes(password, salt, password));
  const bits = partsByBit(password.length, alternate, password);
  const start = digest(concatBytes(password, salt, repeatedTo(password.length, alternate), ...bits));
  const disguised = (bytes: Uint8Array, times: number): Uint8Array =>
    repeatedTo(bytes.length, digest(repeatedTo(bytes.length * times, bytes)));
  const key = disguised(password, password.length);
  return stretch(digest, start, key, disguised(salt, 16 + (start[0] ?? 0)), rounds);
}
