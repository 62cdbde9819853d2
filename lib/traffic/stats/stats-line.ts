// Reads one line of `loglevel stats`, behind whatever a logger has put before it.
import { toBytes } from '@/lib/ldap/value';
import { Cursor, type Piece, codesOf, hasCodesAt, pieceOf } from '../cursor';
import { sourceOf, timeOf } from './log-prefix';
import { CUT_FROM, MINUS, type StatsEvent, eventAt } from './stats-message';

export interface StatsLine {
  /** The process or container that wrote it, where the prefix tells. Connection numbers are unique only in it. */
  readonly source: string;
  /** In milliseconds since 1970. It is read only on the line that names a request. */
  readonly time: number | undefined;
  readonly conn: number;
  readonly op: number | undefined;
  readonly event: StatsEvent;
}

const SPACE = 0x20;
const WORDS = { conn: codesOf('conn='), op: codesOf(' op='), fd: codesOf(' fd=') };

let prefixLength = 0;

/** Reads the line between two offsets. Undefined if it is not one of the stats log's. */
export function readStatsLineIn(piece: Piece, start: number, end: number): StatsLine | undefined {
  // Most prefixes are as long as the one before.
  const isAsBefore = start + prefixLength < end && hasCodesAt(piece.codes, start + prefixLength, WORDS.conn);
  const cursor = new Cursor(piece.codes, isAsBefore ? start + prefixLength + WORDS.conn.length : start, end);
  for (let isFound = isAsBefore || cursor.seek(WORDS.conn); isFound; isFound = cursor.seek(WORDS.conn)) {
    const head = cursor.at - WORDS.conn.length;
    prefixLength = head - start;
    const conn = cursor.integer();
    const isOp = cursor.skip(WORDS.op);
    if (conn < 0 || (!isOp && !cursor.skip(WORDS.fd))) continue;
    const isNegative = cursor.skipCode(MINUS);
    const number = cursor.integer();
    if (number < 0 || !cursor.skipCode(SPACE)) continue;
    const event = eventAt(piece, cursor);
    if (!event) return undefined;
    return {
      source: sourceOf(piece, start, head),
      time: event.type === 'request' && event.facts.kind ? timeOf(piece, start, head) : undefined,
      conn,
      op: isOp ? (isNegative ? -number : number) : undefined,
      event,
    };
  }
  return undefined;
}

export function readStatsLine(line: string): StatsLine | undefined {
  return readStatsLineIn(pieceOf(line), 0, line.length);
}

const GLUED_HEAD = /(?:[\da-f]{8}\.[\da-f]{8} 0x[\da-f]{1,16} )?conn=\d{1,15} (?:op|fd)=\d{1,15} /g;

/** Before 2.6, a message that slapd cuts loses its line break too, so the next one follows on the same line. */
export function messagesIn(line: string): string[] {
  const head = line.search(/conn=\d+ (?:op|fd)=/);
  if (head < 0) return [line];
  const messages: string[] = [];
  let start = head;
  for (const { 0: found, index } of line.matchAll(GLUED_HEAD)) {
    if (index <= start || toBytes(line.slice(start, index)).length < CUT_FROM) continue;
    messages.push(line.slice(start, index));
    start = index + found.indexOf('conn=');
  }
  return [...messages, line.slice(start)].map((message) => line.slice(0, head) + message);
}
