// How hashes are written down. Text and bytes are both byte strings, with one character a byte.
import { randomBytes } from '@noble/hashes/utils';
import { toBase64 } from '@/lib/ldap/value';

export const CRYPT_ALPHABET = './0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

export function bytesOf(byteString: string): Uint8Array {
  return Uint8Array.from(byteString, (byte) => byte.charCodeAt(0));
}

/** All of a text that C sees. */
export function beforeNul(text: string): string {
  const end = text.indexOf('\0');
  return end < 0 ? text : text.slice(0, end);
}

/** Undefined unless the text is padded, and its spare bits are zero. */
export function decodeExactBase64(text: string): string | undefined {
  if (text.length % 4 !== 0 || !BASE64.test(text)) return undefined;
  const bytes = atob(text);
  return btoa(bytes) === text ? bytes : undefined;
}

/** slapd skips white space anywhere in base64, and is strict about the rest. */
export function decodeBase64(text: string): string | undefined {
  return decodeExactBase64(beforeNul(text).replace(/[ \t-\r]/g, ''));
}

export function padBase64(text: string): string {
  return text.padEnd(Math.ceil(text.length / 4) * 4, '=');
}

export function toUnpaddedBase64(bytes: Uint8Array): string {
  return toBase64(bytes).replace(/=+$/, '');
}

export function randomCryptSalt(length: number): string {
  return Array.from(randomBytes(length), (byte) => CRYPT_ALPHABET.charAt(byte % 64)).join('');
}
