import { isUtf8 } from 'node:buffer';
import { Ber, BerReader, ProtocolOperation } from 'ldapts';
import type { Value } from '@/lib/ldap/value';
import { FIELD, NESTED_FIELD } from './requests';
import type { Control, LdapResult, RawAttribute, RawEntry } from './types';

export type Response = { readonly id: number } & (
  | { readonly kind: 'entry'; readonly entry: RawEntry }
  | { readonly kind: 'reference'; readonly urls: readonly string[] }
  | { readonly kind: 'result'; readonly result: LdapResult }
);

const SEQUENCE = Ber.Sequence | Ber.Constructor;
const REFERRALS = NESTED_FIELD + 3;
const EXTENDED_VALUE = FIELD + 11;
const MAX_MESSAGE_BYTES = 256 * 1024 * 1024;

function required<T>(field: T | null): T {
  if (field === null) throw new Error('A message ends too early.');
  return field;
}

/** Steps into the next element and gives the offset at which it ends. */
function enter(reader: BerReader, tag?: number): number {
  required(reader.readSequence(tag));
  if (reader.length < 0 || reader.length > reader.remain) throw new Error('A length is out of range.');
  return reader.offset + reader.length;
}

function readList<T>(reader: BerReader, readItem: (reader: BerReader) => T): T[] {
  const items: T[] = [];
  for (const end = enter(reader); reader.offset < end;) items.push(readItem(reader));
  return items;
}

/** Straight from the buffer, as this runs for every value of an export. */
function readValue(reader: BerReader): Value {
  const end = enter(reader);
  const start = reader.offset;
  reader.offset = end;
  const text = reader.buffer.toString('utf8', start, end);
  if (!text.includes('\ufffd')) return text;
  const bytes = reader.buffer.subarray(start, end);
  return isUtf8(bytes) ? text : new Uint8Array(bytes);
}

function readText(reader: BerReader): string {
  const value = readValue(reader);
  return typeof value === 'string' ? value : Buffer.from(value).toString();
}

function readAttribute(reader: BerReader): RawAttribute {
  enter(reader);
  return { name: readText(reader), values: readList(reader, readValue) };
}

function readControl(reader: BerReader): Control {
  const end = enter(reader);
  const oid = readText(reader);
  if (reader.offset < end && reader.peek() === Ber.Boolean) reader.readBoolean();
  return reader.offset < end ? { oid, value: required(reader.readString(Ber.OctetString, true)) } : { oid };
}

function readResult(reader: BerReader): LdapResult {
  const end = enter(reader);
  const code = required(reader.readEnumeration());
  const matchedDn = readText(reader);
  const diagnostic = readText(reader);
  let referrals: string[] = [];
  let value: Uint8Array | undefined;
  while (reader.offset < end) {
    if (reader.peek() === REFERRALS) referrals = readList(reader, readText);
    else if (reader.peek() === EXTENDED_VALUE) value = required(reader.readString(EXTENDED_VALUE, true));
    else reader.offset = enter(reader);
  }
  const controls = reader.peek() === ProtocolOperation.LDAP_CONTROLS ? readList(reader, readControl) : [];
  return { code, matchedDn, diagnostic, referrals, controls, value };
}

function readResponse(message: Buffer): Response {
  const reader = new BerReader(message);
  enter(reader);
  const id = required(reader.readInt());
  switch (reader.peek()) {
    case ProtocolOperation.LDAP_RES_SEARCH_ENTRY:
      enter(reader);
      return {
        id,
        kind: 'entry',
        entry: { dn: readText(reader), attributes: readList(reader, readAttribute) },
      };
    case ProtocolOperation.LDAP_RES_SEARCH_REF:
      return { id, kind: 'reference', urls: readList(reader, readText) };
    default:
      return { id, kind: 'result', result: readResult(reader) };
  }
}

/** The size of the first message in bytes. Undefined until its header has arrived. */
function messageSize(bytes: Buffer): number | undefined {
  const reader = new BerReader(bytes);
  if (reader.readSequence(SEQUENCE) === null) return undefined;
  if (reader.length < 0 || reader.length > MAX_MESSAGE_BYTES) throw new Error('A message is too large.');
  return reader.offset + reader.length;
}

/** Cuts a stream of bytes into responses. Throws on what is not LDAP. */
export class ResponseReader {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private needed = 0;

  read(chunk: Buffer): Response[] {
    this.chunks.push(chunk);
    this.buffered += chunk.length;
    if (this.buffered < this.needed) return [];
    const responses: Response[] = [];
    let rest = Buffer.concat(this.chunks);
    let size = messageSize(rest);
    while (size !== undefined && size <= rest.length) {
      responses.push(readResponse(rest.subarray(0, size)));
      rest = rest.subarray(size);
      size = messageSize(rest);
    }
    this.chunks = [rest];
    this.buffered = rest.length;
    this.needed = size ?? 0;
    return responses;
  }
}
