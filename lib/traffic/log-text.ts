// A log file's text, piece by piece, however it is packed and encoded.
import { Gunzip } from 'fflate';
import { detectUtf16 } from '@/lib/ldap/decode';
import { type Piece, pieceOf } from './cursor';

export interface LogFile {
  readonly name: string;
  /** In bytes, for progress. */
  readonly size?: number;
  /** Such as a pipe. */
  readonly isReadOnce?: boolean;
  /** A chunk may be overwritten once two more have been taken. */
  chunks(): AsyncIterable<Uint8Array>;
}

/** Small pieces are collected while they are young, which keeps memory flat. */
const PIECE_BYTES = 65_536;
/** A log packs up to a thousand to one. */
const PACKED_PIECE_BYTES = 8192;

const WHOLE_UTF8 = new TextDecoder();

const OTHER_PACKERS: readonly (readonly [magic: string, name: string, command: string])[] = [
  ['\xfd7zXZ', 'xz', 'unxz'],
  ['\x28\xb5\x2f\xfd', 'zstd', 'unzstd'],
  ['BZh', 'bzip2', 'bunzip2'],
  ['PK\x03\x04', 'zip', 'unzip'],
];

function* piecesOf(bytes: Uint8Array, size: number): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** The same bytes, of which the first piece is long enough to tell the format by. */
async function* withLongStart(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let start: Uint8Array | undefined = new Uint8Array();
  for await (const chunk of chunks) {
    if (!start) {
      yield chunk;
      continue;
    }
    const joined: Uint8Array = new Uint8Array(start.length + chunk.length);
    joined.set(start);
    joined.set(chunk, start.length);
    start = joined.length < PIECE_BYTES ? joined : undefined;
    if (!start) yield joined;
  }
  if (start) yield start;
}

function refuseOtherFormats(name: string, start: string): void {
  const [, packer, command] = OTHER_PACKERS.find(([magic]) => start.startsWith(magic)) ?? [];
  if (packer)
    throw new Error(`${name} is packed with ${packer}. Only gzip is read: run ${command} on it first.`);
  if (start.startsWith('LPKSHHRH'))
    throw new Error(`${name} is a journal file. Give the output of journalctl --file ${name}.`);
}

export interface TextListener {
  readonly onBytes?: (count: number) => void;
  /** The packed data breaks off, after all that could be unpacked. */
  readonly onDamage?: () => void;
}

async function* unpacked(file: LogFile, { onBytes, onDamage }: TextListener): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  let gunzip: Gunzip | false | undefined;
  const push = (piece: Uint8Array, isLast: boolean): boolean => {
    try {
      if (gunzip) gunzip.push(piece, isLast);
      return true;
    } catch {
      onDamage?.();
      return false;
    }
  };
  for await (const chunk of withLongStart(file.chunks())) {
    if (gunzip === undefined) {
      const start = String.fromCharCode(...chunk.subarray(0, 8));
      refuseOtherFormats(file.name, start);
      gunzip = start.startsWith('\x1f\x8b') && new Gunzip((bytes) => ready.push(bytes));
    }
    onBytes?.(chunk.length);
    if (!gunzip) yield chunk;
    for (const piece of gunzip ? piecesOf(chunk, PACKED_PIECE_BYTES) : []) {
      const isWhole = push(piece, false);
      yield* ready.splice(0);
      if (!isWhole) return;
    }
  }
  push(new Uint8Array(), true);
  yield* ready;
}

/** A byte that is no UTF-8, as other programs may log, becomes U+FFFD. */
export async function* textOf(file: LogFile, listener: TextListener = {}): AsyncGenerator<Piece> {
  let decoder: TextDecoder | undefined;
  let isInCharacter = false;
  for await (const chunk of withLongStart(unpacked(file, listener))) {
    decoder ??= new TextDecoder(detectUtf16(chunk)?.replace('-bom', ''));
    for (const piece of piecesOf(chunk, PIECE_BYTES)) {
      // Node decodes a stream several times slower, and keeps to that way once a decoder has been asked for it.
      const isWhole = decoder.encoding === 'utf-8' && !isInCharacter && (piece.at(-1) ?? 0) < 0x80;
      isInCharacter = (piece.at(-1) ?? 0) >= 0x80;
      const text = isWhole ? WHOLE_UTF8.decode(piece) : decoder.decode(piece, { stream: true });
      // Node's own kind of array would make every reader handle two.
      const codes = new Uint8Array(piece.buffer, piece.byteOffset, piece.length);
      yield isWhole && text.length === piece.length ? { text, codes } : pieceOf(text);
    }
  }
}
