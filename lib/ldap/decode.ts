import { failed, parsed, type Parsed } from './parsed';
import { fromBytes, toByteString, toBytes } from './value';

export type Encoding =
  'utf-8' | 'utf-8-bom' | 'utf-16le' | 'utf-16be' | 'utf-16le-bom' | 'utf-16be-bom' | 'windows-1252';

export interface DecodedText {
  /** Without the byte-order mark. */
  readonly text: string;
  readonly encoding: Encoding;
}

const BOM = '\ufeff';
// Bytes 0x80 to 0x9f. Node's own decoder reads them as Latin-1 in some releases.
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';
// eslint-disable-next-line no-control-regex -- these never occur in a text file
const CONTROL_CHARACTERS = /[\x00-\x08\x0e-\x19\x1c-\x1f]/g;
const SAMPLE_LENGTH = 4096;

function detectUtf16(bytes: Uint8Array): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le-bom';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be-bom';
  const sample = bytes.subarray(0, SAMPLE_LENGTH);
  const isMostlyZero = (parity: number): boolean =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length > sample.length * 0.4;
  if (isMostlyZero(1)) return 'utf-16le';
  return isMostlyZero(0) ? 'utf-16be' : undefined;
}

function decodeUtf16(bytes: Uint8Array, encoding: Encoding): string | undefined {
  try {
    return new TextDecoder(encoding.replace('-bom', ''), { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeAnyText(bytes: Uint8Array, fromUtf8: typeof fromBytes): DecodedText {
  const encoding = detectUtf16(bytes);
  const utf16 = encoding && decodeUtf16(bytes, encoding);
  if (encoding && utf16 !== undefined) return { text: utf16, encoding };
  const utf8 = fromUtf8(bytes);
  if (typeof utf8 === 'string') {
    return utf8.startsWith(BOM)
      ? { text: utf8.slice(1), encoding: 'utf-8-bom' }
      : { text: utf8, encoding: 'utf-8' };
  }
  const text = toByteString(bytes).replace(/[\x80-\x9f]/g, (byte) =>
    WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80),
  );
  return { text, encoding: 'windows-1252' };
}

/** The offset of a character that shows the file to be binary, or -1. */
function findBinary(text: string): number {
  const sample = text.slice(0, SAMPLE_LENGTH);
  const controls = sample.match(CONTROL_CHARACTERS)?.length ?? 0;
  return controls > 2 + sample.length / 50 ? sample.search(CONTROL_CHARACTERS) : text.indexOf('\0');
}

/** Decodes UTF-8, UTF-16 or Windows-1252. It fails only for a binary file, with the line in the message. */
export function decodeText(bytes: Uint8Array, fromUtf8 = fromBytes): Parsed<DecodedText> {
  const decoded = decodeAnyText(bytes, fromUtf8);
  const at = findBinary(decoded.text);
  if (at < 0) return parsed(decoded);
  const line = decoded.text.slice(0, at).split('\n').length;
  const advice =
    bytes[0] === 0x1f && bytes[1] === 0x8b ? ' It is compressed with gzip: unpack it first.' : '';
  return failed(`This is not a text file: line ${line} holds binary data.${advice}`, at, at + 1);
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let at = 0; at < text.length; at++) view.setUint16(at * 2, text.charCodeAt(at), littleEndian);
  return new Uint8Array(view.buffer);
}

function encodeWindows1252(text: string): Uint8Array | undefined {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const special = code < 0x80 ? -1 : WINDOWS_1252.indexOf(text.charAt(at));
    if (special < 0 && code > 0xff) return undefined;
    bytes[at] = special < 0 ? code : 0x80 + special;
  }
  return bytes;
}

/** The inverse of `decodeText`. Text that Windows-1252 cannot hold is written as UTF-8, so nothing is lost. */
export function encodeText(text: string, encoding: Encoding): Uint8Array {
  const marked = encoding.endsWith('-bom') ? BOM + text : text;
  if (encoding.startsWith('utf-16')) return encodeUtf16(marked, encoding.startsWith('utf-16le'));
  return (encoding === 'windows-1252' ? encodeWindows1252(text) : undefined) ?? toBytes(marked);
}
