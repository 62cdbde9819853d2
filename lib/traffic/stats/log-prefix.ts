// What loggers put around slapd's words: who wrote the line, and when.
import { detached } from '@/lib/base/detached';
import { Cursor, type Piece, codesOf, hasCodesAt } from '../cursor';

const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const DAY_MS = 86_400_000;

/** slapd's own stamp on standard error: hexadecimal seconds, from 2.5 on with a fraction and the thread. */
const OWN_STAMP = /(?:^|\s)([\da-f]{8})(?:\.[\da-f]{1,8} 0x[\da-f]{1,16})? $/;
const ONLY_OWN_STAMP = /[\da-f]{8}(?:\.[\da-f]{1,8} 0x[\da-f]{1,16})? conn=/y;
const ISO_TIME = /(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,]\d{1,9})?(Z|[+-]\d\d:?\d\d)?/;
const ISO_LENGTH = '2000-01-01T00:00:00'.length;
const SYSLOG_TIME = /([A-Z][a-z]{2}) {1,2}(\d{1,2}) (\d\d):(\d\d):(\d\d)/;
const UNIX_TIME = /^(\d{10})\.\d{3,9} /;

const CONTAINER = /^([\w.@-]{1,200}) {1,100}\| |^\[(pod\/[^\]\s]{1,500})\] /;
/** `host slapd[7]: `, with or without the number, and `host slapd 7 - - ` of RFC 5424. */
const PROCESS = /(?<!\S)([^\s:]{1,255} [\w./@-]{1,100}(?:\[\d{1,10}\])?): |^<\d{1,3}>1 \S+ (\S+ \S+ \S+) /;

let lastSource = { name: '', ending: codesOf('\n') };

function beginsWithOwnStamp(text: string, start: number): boolean {
  ONLY_OWN_STAMP.lastIndex = start;
  return ONLY_OWN_STAMP.test(text);
}

/** The process or container that wrote a line whose own words begin at `head`. Empty if the prefix does not tell. */
export function sourceOf({ text, codes }: Piece, start: number, head: number): string {
  const { name, ending } = lastSource;
  // Most lines come from the same process as the one before.
  if (head - start >= ending.length && hasCodesAt(codes, head - ending.length, ending)) return name;
  if (head === start || beginsWithOwnStamp(text, start)) return '';
  const prefix = text.slice(start, head);
  const container = CONTAINER.exec(prefix);
  if (container) return container[1] ?? container[2] ?? '';
  const process = PROCESS.exec(prefix);
  const source = process?.[1] ?? process?.[2] ?? '';
  if (!process?.[1]) return source;
  lastSource = { name: detached(source), ending: codesOf(` ${source}: `) };
  return lastSource.name;
}

/** syslog leaves out the year, so it is the latest that does not lie ahead. */
function syslogTime([, month = '', ...numbers]: RegExpExecArray): number {
  const index = MONTHS.indexOf(month) / 3;
  const now = new Date();
  const inYear = (year: number): number => Date.UTC(year, index, ...numbers.map(Number));
  if (!Number.isInteger(index)) return NaN;
  const time = inYear(now.getUTCFullYear());
  return time > now.getTime() + 2 * DAY_MS ? inYear(now.getUTCFullYear() - 1) : time;
}

/** The last prefix that was read: its start up to the minute, and its zone. Most lines share them. */
let last = { start: codesOf('\n'), zone: codesOf(''), zoneAt: 0, minute: NaN };

/** `start` is the prefix up to the end of the seconds. */
function remember(time: number, start: string, zone = '', zoneAt = 0): number {
  const minute = time - Number(start.slice(-2)) * 1000;
  if (minute >= 0) last = { start: codesOf(start.slice(0, -2)), zone: codesOf(zone), zoneAt, minute };
  return time;
}

function readTime(prefix: string): number {
  const iso = ISO_TIME.exec(prefix);
  if (iso) {
    const { 0: whole, 1: day, 2: clock, 3: ownZone = '', index } = iso;
    const time = Date.parse(`${day}T${clock}${ownZone || 'Z'}`);
    const at = index + whole.length - ownZone.length;
    return remember(time, prefix.slice(0, index + ISO_LENGTH), ownZone || prefix.charAt(at), at);
  }
  const own = OWN_STAMP.exec(prefix)?.[1];
  if (own) return parseInt(own, 16) * 1000;
  const syslog = SYSLOG_TIME.exec(prefix);
  if (syslog) return remember(syslogTime(syslog), prefix.slice(0, syslog.index + syslog[0].length));
  return Number(UNIX_TIME.exec(prefix)?.[1]) * 1000;
}

/** In milliseconds since 1970, to the second. A time without a zone is taken as UTC. */
export function timeOf({ text, codes }: Piece, start: number, head: number): number | undefined {
  if (hasCodesAt(codes, start, last.start) && hasCodesAt(codes, start + last.zoneAt, last.zone))
    return last.minute + new Cursor(codes, start + last.start.length, head).integer() * 1000;
  if (beginsWithOwnStamp(text, start)) return parseInt(text.slice(start, start + 8), 16) * 1000;
  const time = readTime(text.slice(start, head));
  return time >= 0 ? time : undefined;
}

function textIn(record: Readonly<Record<string, unknown>>, ...names: string[]): string | undefined {
  return names.map((name) => record[name]).find((value) => typeof value === 'string');
}

/** A line of Docker's log file or of `journalctl -o json`, as syslog would have written it. */
function fromJsonLine(line: string): string {
  let record: Record<string, unknown>;
  try {
    record = JSON.parse(line) as Record<string, unknown>;
  } catch {
    return '';
  }
  const microseconds = textIn(record, '__REALTIME_TIMESTAMP');
  const time = microseconds ? `${microseconds.slice(0, -6)}.000` : textIn(record, 'time', '@timestamp');
  const host = textIn(record, '_HOSTNAME', 'hostname', 'host');
  const number = textIn(record, '_PID');
  const process =
    host && `${host} ${textIn(record, 'CONTAINER_ID') ?? 'slapd'}${number ? `[${number}]` : ''}:`;
  return [time, process, textIn(record, 'log', 'MESSAGE', 'message')?.trimEnd()].filter(Boolean).join(' ');
}

const [OPENING_BRACE, ESCAPE] = [0x7b, 0x1b];
// eslint-disable-next-line no-control-regex -- these are the codes to remove
const COLOURS = /\x1b\[[\d;]*m/g;

export function isWrapped({ codes }: Piece, start: number): boolean {
  const first = codes[start];
  return first === OPENING_BRACE || first === ESCAPE;
}

/** A line without its wrapping of JSON, or the colours that `docker compose logs` gives a container's name. */
export function plainLine(line: string): string {
  const first = line.charCodeAt(0);
  return first === OPENING_BRACE ? fromJsonLine(line) : first === ESCAPE ? line.replace(COLOURS, '') : line;
}
