// slapd reads bytes, so a UTF-8 file may hold a few that are not UTF-8, as after an edit in an old editor. Each is
// read as its Windows-1252 character and a combining underline, which shows it and lets it be written back.
import { fromByteString, toByteString, toBytes } from './value';
import { decodeWindows1252, encodeWindows1252 } from './windows-1252';

export const STRAY_MARK = '\u0332';
const STRAY_BYTE = /([^\0-\x7f])\u0332/g;
/** A character of several bytes. The mark's own bytes are left out, so that in the text it can mean nothing else. */
const UTF8_CHARACTER =
  /(?!\xcc\xb2)(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]/;
const CHARACTER_OR_BYTE = new RegExp(`${UTF8_CHARACTER.source}|[\\x80-\\xff]`, 'g');

/** Undefined if the bytes hold no UTF-8 beyond ASCII. */
export function decodeWithStrayBytes(bytes: Uint8Array): string | undefined {
  const byteString = toByteString(bytes);
  if (!UTF8_CHARACTER.test(byteString)) return undefined;
  return byteString.replace(CHARACTER_OR_BYTE, (found) =>
    found.length > 1 ? String(fromByteString(found)) : decodeWindows1252(found) + STRAY_MARK,
  );
}

export function encodeWithStrayBytes(text: string): Uint8Array {
  const byteString = text
    .split(STRAY_BYTE)
    .map((part, at) =>
      at % 2 === 0 ? toBytes(part) : (encodeWindows1252(part) ?? toBytes(part + STRAY_MARK)),
    )
    .map(toByteString)
    .join('');
  return Uint8Array.from(byteString, (byte) => byte.charCodeAt(0));
}

/** The text with each stray byte as an ordinary character. */
export function withoutStrayMarks(text: string): string {
  return text.replace(STRAY_BYTE, '$1');
}
