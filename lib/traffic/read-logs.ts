// Reads stats logs and accesslog exports into traffic, as a stream.
import { countOf } from '@/lib/base/plural';
import { AccesslogReader, isAccesslogStart } from './accesslog';
import { DigestBuilder, type DigestOptions } from './digest';
import type { Traffic } from './digest-schema';
import { MAX_LINE_LENGTH, MAX_LDIF_LINE_LENGTH } from './limits';
import { plainLine, timeOf } from './log-prefix';
import { type LogFile, textOf } from './log-text';
import { readStatsLine } from './stats-line';
import { StatsLogReader } from './stats-log';

export { type LogFile, UnreadableLog } from './log-text';

export const NO_REQUESTS =
  'The log holds no requests. To log them, add `loglevel stats` to slapd.conf, or set `olcLogLevel: stats` in cn=config.';

export interface ReadOptions extends DigestOptions {
  readonly onProgress?: (share: number) => void;
}

interface LineReader {
  line(text: string): void;
}

const CARRIAGE_RETURN = 13;
/** How far into a file its first time is looked for. */
const MAX_PIECES_SEARCHED = 64;

async function firstTimeIn(file: LogFile): Promise<number | undefined> {
  let pieces = 0;
  for await (const text of file.isReadOnce ? [] : textOf(file)) {
    for (const line of text.split('\n')) {
      const stats = readStatsLine(plainLine(line));
      const time = stats && timeOf(stats.prefix);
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

  push(text: string): void {
    let start = 0;
    for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', start)) {
      this.emit(start === 0 ? this.rest + text.slice(0, end) : text.slice(start, end));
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

  private emit(line: string): void {
    if (this.isDropping || line.length > this.maxLength) this.overlong++;
    else this.reader.line(line.charCodeAt(line.length - 1) === CARRIAGE_RETURN ? line.slice(0, -1) : line);
    this.isDropping = false;
  }
}

/** Throws `UnreadableLog` for a format that is not read. A file without requests is no error. */
export async function readLogs(files: readonly LogFile[], options: ReadOptions = {}): Promise<Traffic> {
  const digest = new DigestBuilder(options);
  // One reader takes all stats logs, since a connection may go on in the next file.
  const stats = new StatsLogReader(digest);
  const total = files.reduce((sum, { size = 0 }) => sum + size, 0);
  let done = 0;
  for (const file of await oldestFirst(files)) {
    let accesslog: AccesslogReader | undefined;
    let lines: LineSplitter | undefined;
    const usedBefore = digest.lines.used + digest.lines.incomplete;
    for await (const text of textOf(file, {
      onBytes: (count) => total > 0 && options.onProgress?.(Math.min((done += count) / total, 1)),
      onDamage: () => digest.note(`${file.name} is damaged or cut short. It was read as far as it unpacks.`),
    })) {
      if (!lines && isAccesslogStart(text)) accesslog = new AccesslogReader(digest);
      (lines ??= new LineSplitter(
        accesslog ?? stats,
        accesslog ? MAX_LDIF_LINE_LENGTH : MAX_LINE_LENGTH,
      )).push(text);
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
    if (files.length > 1 && digest.lines.used + digest.lines.incomplete === usedBefore)
      digest.note(`${file.name} holds no requests.`);
  }
  stats.end();
  return digest.finish(files.map(({ name }) => name));
}
