import { type Encoding, decodeConfigText, encodeText, isMixed } from '@/lib/ldap/decode';
import { type Parsed, parsed } from '@/lib/ldap/parsed';
import { withoutStrayMarks } from '@/lib/ldap/stray-bytes';
import { fromBytes } from '@/lib/ldap/value';

type SourceEncoding = Encoding;

/** A file's text, without its byte-order mark, and the encoding that gives its bytes back. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: SourceEncoding;
}

export function sourceFromText(path: string, text: string): SourceFile {
  return { path, text, encoding: 'utf-8' };
}

/** Fails only for a binary file. */
export function sourceFromBytes(path: string, bytes: Uint8Array, fromUtf8 = fromBytes): Parsed<SourceFile> {
  const decoded = decodeConfigText(bytes, fromUtf8);
  return decoded.ok ? parsed({ path, ...decoded.value }) : decoded;
}

export function sourceToBytes({ text, encoding }: SourceFile): Uint8Array {
  return encodeText(text, encoding);
}

export function sourceAsUtf8({ path, text, encoding }: SourceFile): SourceFile {
  return sourceFromText(path, isMixed(encoding) ? withoutStrayMarks(text) : text);
}

/** The line break that a file mostly uses. This runs for every fix, so it reads only the start. */
export function lineBreakOf(text: string): string {
  const start = text.slice(0, 8192);
  return start.split('\r\n').length * 2 > start.split('\n').length + 1 ? '\r\n' : '\n';
}

export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/s, '');
}
