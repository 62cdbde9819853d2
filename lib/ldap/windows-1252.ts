// Bytes 0x80 to 0x9f. Node's own decoder reads them as Latin-1 in some releases.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Takes a string with one character for each byte. */
export function decodeWindows1252(byteString: string): string {
  return byteString.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

/** Undefined if Windows-1252 cannot hold the text. */
export function encodeWindows1252(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const special = code < 0x80 ? -1 : WINDOWS_1252.indexOf(text.charAt(at));
    if (special < 0 && code > 0xff) return undefined;
    bytes[at] = special < 0 ? code : 0x80 + special;
  }
  return bytes;
}
