import { failed, parsed, type Parsed } from './parsed';
import { decodeWithStrayBytes, encodeWithStrayBytes } from './stray-bytes';
import { fromBytes, toByteString, toBytes } from './value';
import { decodeWindows1252, encodeWindows1252 } from './windows-1252';

/** A mixed file is UTF-8 but for some stray bytes. */
export const ENCODINGS = [
  'utf-8',
  'utf-8-bom',
  'utf-16le',
  'utf-16be',
  'utf-16le-bom',
  'utf-16be-bom',
  'windows-1252',
  'utf-8-mixed',
  'utf-8-mixed-bom',
] as const;
export type Encoding = (typeof ENCODINGS)[number];

export function isMixed(encoding: Encoding): boolean {
  return encoding.startsWith('utf-8-mixed');
}

export function withoutBom(encoding: Encoding): Encoding {
  return encoding.replace('-bom', '') as Encoding;
}

export interface DecodedText {
  /** Without the byte-order mark. */
  readonly text: string;
  readonly encoding: Encoding;
}

const BOM = '\ufeff';
// eslint-disable-next-line no-control-regex -- these never occur in a text file
const CONTROL_CHARACTERS = /[\x00-\x08\x0e-\x19\x1c-\x1f]/g;
const SAMPLE_LENGTH = 4096;

export function detectUtf16(bytes: Uint8Array): Encoding | undefined {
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
  return { text: decodeWindows1252(toByteString(bytes)), encoding: 'windows-1252' };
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

/** `decodeText` for a file that slapd reads, where one stray byte does not change what the others mean. */
export function decodeConfigText(bytes: Uint8Array, fromUtf8 = fromBytes): Parsed<DecodedText> {
  const decoded = decodeText(bytes, fromUtf8);
  const text = decoded.ok && decoded.value.encoding === 'windows-1252' && decodeWithStrayBytes(bytes);
  if (!text) return decoded;
  return parsed(
    text.startsWith(BOM)
      ? { text: text.slice(1), encoding: 'utf-8-mixed-bom' }
      : { text, encoding: 'utf-8-mixed' },
  );
}

function encodeUtf16(text: string, littleEndian: boolean): Uint8Array {
  const view = new DataView(new ArrayBuffer(text.length * 2));
  for (let at = 0; at < text.length; at++) view.setUint16(at * 2, text.charCodeAt(at), littleEndian);
  return new Uint8Array(view.buffer);
}

/** The inverse of decoding. Text that Windows-1252 cannot hold is written as UTF-8, so nothing is lost. */
export function encodeText(text: string, encoding: Encoding): Uint8Array {
  const marked = encoding.endsWith('-bom') ? BOM + text : text;
  if (isMixed(encoding)) return encodeWithStrayBytes(marked);
  if (encoding.startsWith('utf-16')) return encodeUtf16(marked, encoding.startsWith('utf-16le'));
  return (encoding === 'windows-1252' ? encodeWindows1252(text) : undefined) ?? toBytes(marked);
}
