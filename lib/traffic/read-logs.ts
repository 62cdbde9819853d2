// Reads stats logs and accesslog exports into traffic, as a stream.
import { countOf } from '@/lib/base/plural';
import { AccesslogReader, isAccesslogStart } from './accesslog/accesslog';
import { type Piece, pieceOf } from './cursor';
import { DigestBuilder, type DigestOptions } from './digest/digest';
import type { Traffic } from './digest-schema';
import { MAX_LINE_LENGTH, MAX_LDIF_LINE_LENGTH } from './limits';
import { plainLine } from './stats/log-prefix';
import { type LogFile, textOf } from './log-text';
import { readStatsLine } from './stats/stats-line';
import { StatsLogReader } from './stats/stats-log';

export type { LogFile } from './log-text';

export const NO_REQUESTS =
  'The log holds no requests. To log them, add `loglevel stats` to slapd.conf, or set `olcLogLevel: stats` in cn=config.';

export interface ReadOptions extends DigestOptions {
  readonly onProgress?: (share: number) => void;
}

/** Takes the line that lies between two offsets. */
type LineReader = (piece: Piece, start: number, end: number) => void;

const OPENING_LENGTH = 4000;
const CARRIAGE_RETURN = 13;
/** How far into a file its first time is looked for. */
const MAX_PIECES_SEARCHED = 64;

async function firstTimeIn(file: LogFile): Promise<number | undefined> {
  let pieces = 0;
  for await (const { text } of file.isReadOnce ? [] : textOf(file)) {
    for (const line of text.split('\n')) {
      const time = readStatsLine(plainLine(line))?.time;
      if (time !== undefined) return time;
    }
    if (++pieces >= MAX_PIECES_SEARCHED) break;
  }
  return undefined;
}

/** 2 for `slapd.log.2.gz`, which is older than `slapd.log.1`. */
function rotationOf({ name }: LogFile): number {
  return Number(/\.(\d{1,4})(?:\.gz)?$/.exec(name)?.[1] ?? 0);
}

/** A connection's bind may be in an earlier file, and a shell lists rotated files newest first. */
async function oldestFirst(files: readonly LogFile[]): Promise<LogFile[]> {
  const times = new Map<LogFile, number | undefined>();
  for (const file of files.length > 1 ? files : []) times.set(file, await firstTimeIn(file));
  const byName = files.toSorted((a, b) => rotationOf(b) - rotationOf(a));
  const timed = byName.filter((file) => times.get(file) !== undefined);
  timed.sort((a, b) => (times.get(a) ?? 0) - (times.get(b) ?? 0));
  return byName.map((file) => (times.get(file) !== undefined && timed.shift()) || file);
}

/** Cuts pieces of text into lines, and drops those that are too long without holding them. */
class LineSplitter {
  overlong = 0;
  private rest = '';
  private isDropping = false;

  constructor(
    private readonly reader: LineReader,
    readonly maxLength: number,
  ) {}

  push(piece: Piece): void {
    const { text } = piece;
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      if (start > 0) this.emit(piece, start, end);
      else this.emit(pieceOf(this.rest + text.slice(0, end)), 0, this.rest.length + end);
      start = end + 1;
    }
    this.rest = start === 0 ? this.rest + text : text.slice(start);
    if (this.rest.length > this.maxLength) [this.rest, this.isDropping] = ['', true];
  }

  /** A last line without its line break may have been cut anywhere. */
  end(): string {
    if (this.isDropping) this.overlong++;
    return this.isDropping ? '' : this.rest;
  }

  private emit(piece: Piece, start: number, end: number): void {
    if (this.isDropping || end - start > this.maxLength) this.overlong++;
    else this.reader(piece, start, end > start && piece.codes[end - 1] === CARRIAGE_RETURN ? end - 1 : end);
    this.isDropping = false;
  }
}

/** Throws for a format that is not read. A file without requests is no error. */
export async function readLogs(files: readonly LogFile[], options: ReadOptions = {}): Promise<Traffic> {
  const digest = new DigestBuilder(options);
  // One reader takes all stats logs, since a connection may go on in the next file.
  const stats = new StatsLogReader(digest);
  const total = files.reduce((sum, { size = 0 }) => sum + size, 0);
  const namesByOpening = new Map<string, string>();
  let done = 0;
  for (const file of await oldestFirst(files)) {
    let accesslog: AccesslogReader | undefined;
    let lines: LineSplitter | undefined;
    let opening = '';
    const usedBefore = digest.lines.used + digest.lines.incomplete;
    for await (const piece of textOf(file, {
      onBytes: (count) => total > 0 && options.onProgress?.(Math.min((done += count) / total, 1)),
      onDamage: () => digest.note(`${file.name} is damaged or cut short. It was read as far as it unpacks.`),
    })) {
      if (!lines) {
        opening = piece.text.slice(0, OPENING_LENGTH);
        if (isAccesslogStart(piece.text)) accesslog = new AccesslogReader(digest);
      }
      lines ??= accesslog
        ? new LineSplitter(
            ({ text }, start, end) => accesslog?.line(text.slice(start, end)),
            MAX_LDIF_LINE_LENGTH,
          )
        : new LineSplitter((whole, start, end) => stats.lineIn(whole, start, end), MAX_LINE_LENGTH);
      lines.push(piece);
    }
    const last = lines?.end();
    if (last && accesslog) accesslog.line(last);
    else if (last) stats.lastLine(last);
    accesslog?.end();
    if (lines?.overlong) {
      digest.lines.skipped += lines.overlong;
      digest.note(
        `${file.name} has ${countOf(lines.overlong, 'line')} of over ${countOf(lines.maxLength, 'character')}, which were skipped.`,
      );
    }
    const twin = namesByOpening.get(opening);
    if (digest.lines.used + digest.lines.incomplete > usedBefore) {
      if (twin) digest.note(`${file.name} begins as ${twin} does. What both hold is counted twice.`);
      namesByOpening.set(opening, file.name);
    } else if (!accesslog && /^dn::? /m.test(opening))
      digest.note(
        `${file.name} is an LDIF, but not that of an accesslog database. Entries belong in the dataset.`,
      );
    else if (files.length > 1) digest.note(`${file.name} holds no requests.`);
  }
  stats.end();
  return digest.finish(files.map(({ name }) => name));
}
