/** An attribute value. It is a string exactly when its bytes are valid UTF-8. */
export type Value = string | Uint8Array;

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const NON_ASCII = /[\u0080-\uffff]/;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

export function isAscii(text: string): boolean {
  return !NON_ASCII.test(text);
}

export function toBytes(value: Value): Uint8Array {
  return typeof value === 'string' ? encoder.encode(value) : value;
}

export function fromBytes(bytes: Uint8Array): Value {
  try {
    return decoder.decode(bytes);
  } catch {
    return bytes;
  }
}

/** One character a byte, so that string operations act on bytes. */
export function toByteString(value: Value): string {
  if (typeof value === 'string' && isAscii(value)) return value;
  const bytes = toBytes(value);
  let text = '';
  for (let at = 0; at < bytes.length; at += 8192)
    text += String.fromCharCode(...bytes.subarray(at, at + 8192));
  return text;
}

export function fromByteString(text: string): Value {
  if (isAscii(text)) return text;
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return fromBytes(bytes);
}

export function toBase64(value: Value): string {
  return btoa(toByteString(value));
}

/** Undefined if the text is not padded base64. */
export function fromBase64(text: string): Value | undefined {
  return text.length % 4 === 0 && BASE64.test(text) ? fromByteString(atob(text)) : undefined;
}

export function valuesEqual(a: Value, b: Value): boolean {
  if (typeof a === 'string' || typeof b === 'string') return a === b;
  return a.length === b.length && a.every((byte, at) => byte === b[at]);
}

/** Orders by bytes, which is not JavaScript's order of strings. */
export function compareValues(a: Value, b: Value): number {
  const left = toByteString(a);
  const right = toByteString(b);
  return left < right ? -1 : left > right ? 1 : 0;
}

/** slapd's order of names in its own trees: the shorter first, and then by their bytes. */
export function byLengthAndBytes(a: Value, b: Value): number {
  return toByteString(a).length - toByteString(b).length || compareValues(a, b);
}

/** `\2C` for a comma, given as one character of a byte string. */
export function hexEscape(byte: string): string {
  return `\\${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
}

/** Resolves `\XX` to that byte and any other `\c` to `c`, as DNs and filters do. */
export function unescapeValue(text: string): Value {
  if (!text.includes('\\')) return text;
  return fromByteString(
    toByteString(text).replace(/\\(?:([0-9a-f]{2})|(.))/gis, (_, hex?: string, literal?: string) =>
      hex ? String.fromCharCode(parseInt(hex, 16)) : (literal ?? ''),
    ),
  );
}
