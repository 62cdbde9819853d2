// Unpacks an exported workspace piece by piece, so that one that is too large takes no memory.
import { createGunzip } from 'node:zlib';
import { MAX_ARCHIVE_BYTES, MAX_CONFIG_BYTES, tooLarge } from '@/lib/workspace/limits';
import { ServiceError } from '../errors';

const LINE_FEED = 10;
/** The longest line holds one file in base64. */
const MAX_LINE_BYTES = 2 * MAX_CONFIG_BYTES;

async function* unpacked(bytes: Uint8Array): AsyncGenerator<Buffer> {
  // Some browsers unpack what they download.
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) {
    yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    return;
  }
  try {
    yield* createGunzip({ chunkSize: 1 << 20 }).end(bytes) as AsyncIterable<Buffer>;
  } catch {
    throw new ServiceError('invalid', 'The file is damaged or cut short. Export the workspace again.');
  }
}

async function requireWithinLimit(bytes: Uint8Array): Promise<void> {
  let size = 0;
  for await (const piece of unpacked(bytes)) {
    size += piece.length;
    if (size > MAX_ARCHIVE_BYTES)
      throw new ServiceError('too-large', tooLarge('Unpacked, the file', MAX_ARCHIVE_BYTES));
  }
}

function parseLine(pieces: readonly Buffer[]): unknown {
  try {
    return JSON.parse(Buffer.concat(pieces).toString().trim());
  } catch {
    // The caller names the line; the parser's message would quote it.
    return undefined;
  }
}

/** The JSON value of each line, or undefined for a line that has none. */
export async function* archiveValues(bytes: Uint8Array): AsyncGenerator<unknown, void> {
  await requireWithinLimit(bytes);
  let line: Buffer[] = [];
  let length = 0;
  for await (const piece of unpacked(bytes)) {
    for (let start = 0; start < piece.length;) {
      const end = piece.indexOf(LINE_FEED, start) + 1 || piece.length;
      line.push(piece.subarray(start, end));
      length += end - start;
      if (length > MAX_LINE_BYTES)
        throw new ServiceError('too-large', tooLarge('A line of the file', MAX_LINE_BYTES));
      start = end;
      if (piece[end - 1] !== LINE_FEED) continue;
      yield parseLine(line);
      [line, length] = [[], 0];
    }
  }
  if (length > 0) yield parseLine(line);
}
