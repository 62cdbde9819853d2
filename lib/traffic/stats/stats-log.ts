// Turns the lines of a stats log into the requests of a digest.
import { detached } from '@/lib/base/detached';
import { START_TLS } from '@/lib/ldap/oids';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { type Piece, pieceOf } from '../cursor';
import type { DigestBuilder } from '../digest/digest';
import type { LoggedConnection, RequestKind, TrafficRequest } from '../digest-schema';
import type { KnownConnection } from '../digest/known-connections';
import { isWrapped, plainLine } from './log-prefix';
import { searchableFilter } from '../logged-filter';
import {
  type Addresses,
  type Client,
  type LoggedRequest,
  MAX_LINES_LATE,
  RequestReader,
} from './request-reader';
import { messagesIn, readStatsLineIn } from './stats-line';

/** A shorter one cannot hold a message that was cut, however many bytes its characters take. */
const LONG_LINE = 1000;

/** What one request of a connection says about the next. */
interface Memory {
  lastSearch: { readonly dn: string; readonly filter: string; readonly entries: number } | undefined;
  /** StartTLS and the first steps of a SASL bind count for whoever the client turns out to be. */
  preludes: LoggedRequest[] | undefined;
  client: Client | undefined;
  known: KnownConnection | undefined;
}

/** `IP=10.0.0.7:41124` becomes `10.0.0.7`. */
function addressOf(peername: string | undefined): string | undefined {
  if (peername === undefined) return undefined;
  return peername.startsWith('IP=')
    ? peername.slice(3, peername.lastIndexOf(':'))
    : peername.replace(/^PATH=/, '');
}

export function loggedConnectionOf(
  client: Client,
  address = addressOf(client.addresses.peername),
): LoggedConnection {
  const { addresses, tlsSsf, saslSsf, boundSsf, bindMethod, mechanism, saslUser: user } = client;
  const isSocket = addresses.peername?.startsWith('PATH=');
  return {
    address,
    listener: addresses.sockname,
    // The bind's line shows the strength also where the line on TLS is missing.
    tlsSsf: tlsSsf || (addresses.peername && !isSocket && !saslSsf && boundSsf) || undefined,
    saslSsf: saslSsf || undefined,
    bind: bindMethod ?? (client.boundDn === '' ? 'none' : undefined),
    sasl: mechanism && user ? { mechanism, user } : undefined,
  };
}

function isPrelude({ oid, result }: LoggedRequest): boolean {
  return oid === START_TLS || result?.code === RESULT.saslBindInProgress;
}

function identityOf({
  kind,
  dn,
  isSasl,
  bound,
  result,
  client,
  proxiedDn,
}: LoggedRequest): string | undefined {
  if (kind !== 'bind') return proxiedDn ?? client.boundDn;
  // A bind that succeeds without a password leaves the client anonymous.
  return bound?.boundDn ?? (isSasl || result?.code === RESULT.success ? '' : dn);
}

/** Pages are the same search again and again. A client may look single entries up between them. */
function pageBefore(memory: Memory, { dn = '', filter = '', result }: LoggedRequest): number | undefined {
  const last = memory.lastSearch;
  const entries = result?.entries ?? 0;
  const isSame = last?.filter === filter && last.dn === dn;
  const goesOn = result?.code === RESULT.success && entries > 0;
  if (isSame && goesOn && entries === last.entries) return entries;
  if (isSame) memory.lastSearch = undefined;
  if (isSame && entries <= last.entries) return last.entries;
  if (goesOn && entries > 1) memory.lastSearch = { dn: detached(dn), filter: detached(filter), entries };
  return undefined;
}

/** It lives on the connection itself, since a WeakMap of millions slows the garbage collector. */
function memoryOf({ addresses }: { addresses: Addresses & { memory?: Memory } }): Memory {
  return (addresses.memory ??= {
    lastSearch: undefined,
    preludes: undefined,
    client: undefined,
    known: undefined,
  });
}

export class StatsLogReader {
  private readonly requests = new RequestReader((request) => this.take(request));
  /** Requests that wait for a late line about their client. */
  private waiting: LoggedRequest[] = [];
  /** Later requests of these wait too, so that each connection's stay in order. */
  private waitingConnections = new Set<Addresses>();
  private withPreludes: Memory[] = [];
  private lineNumber = 0;

  constructor(private readonly digest: DigestBuilder) {}

  /** Takes the line that lies between two offsets. */
  lineIn(piece: Piece, start: number, end: number): void {
    if (end - start < LONG_LINE && !isWrapped(piece, start)) this.message(piece, start, end);
    else this.line(piece.text.slice(start, end));
  }

  private line(text: string): void {
    for (const message of messagesIn(plainLine(text))) this.message(pieceOf(message), 0, message.length);
  }

  private message(piece: Piece, start: number, end: number): void {
    const { lines } = this.digest;
    const line = readStatsLineIn(piece, start, end);
    if (!line) return void lines.skipped++;
    lines.used++;
    const request = this.requests.read(line, ++this.lineNumber);
    if (request) this.take(request);
    if (this.lineNumber % MAX_LINES_LATE === 0) this.release(this.lineNumber - MAX_LINES_LATE);
  }

  /** A file's last line, which has no line break. A list or a number in it may have been cut. */
  lastLine(text: string): void {
    const mayBeCut = / (?:SRCH|MOD) attr=[^"]*$| RESULT (?!.* text=)/.test(text);
    if (mayBeCut) this.digest.lines.incomplete++;
    else this.line(text);
  }

  end(): void {
    this.requests.end();
    this.release(Infinity);
  }

  private take(request: LoggedRequest): void {
    const { addresses, boundDn } = request.client;
    const mustWait =
      addresses.peername === undefined ||
      (boundDn === undefined && request.kind !== 'bind') ||
      (this.waitingConnections.size > 0 && this.waitingConnections.has(addresses));
    if (!mustWait) return this.add(request);
    this.waiting.push(request);
    this.waitingConnections.add(addresses);
  }

  private release(before: number): void {
    const isDue = ({ lines }: LoggedRequest): boolean => (lines.at(-1) ?? 0) < before;
    const due = this.waiting.filter(isDue);
    this.waiting = this.waiting.filter((request) => !isDue(request));
    this.waitingConnections = new Set(this.waiting.map(({ client }) => client.addresses));
    for (const request of due) this.add(request);
    for (const memory of this.withPreludes)
      if (
        memory.preludes?.every((each) => isDue(each) && !this.waitingConnections.has(each.client.addresses))
      )
        this.addPreludes(memory);
    this.withPreludes = this.withPreludes.filter(({ preludes }) => preludes);
  }

  private addPreludes(memory: Memory, next?: LoggedRequest): void {
    for (const prelude of memory.preludes ?? []) this.send(prelude, memory, identityOf(next ?? prelude));
    memory.preludes = undefined;
  }

  private add(request: LoggedRequest): void {
    const { kind, dn, oid, result, lines } = request;
    const hasStart = kind !== undefined && (dn !== undefined || oid !== undefined);
    if (!hasStart || !result || (kind === 'search' && request.filter === undefined)) {
      this.digest.lines.used -= lines.length;
      this.digest.lines.incomplete += lines.length;
    }
    if (!hasStart) return;
    const memory = memoryOf(request.client);
    if (isPrelude(request)) {
      if (!memory.preludes) this.withPreludes.push(memory);
      (memory.preludes ??= []).push(request);
      return;
    }
    if (memory.preludes) this.addPreludes(memory, request);
    this.send(request, memory, identityOf(request));
  }

  private connectionOf({ kind, isSasl, bound, client }: LoggedRequest, memory: Memory): KnownConnection {
    const { connections } = this.digest;
    if (kind === 'bind' && !bound)
      return connections.of({
        ...loggedConnectionOf(client),
        bind: isSasl ? 'sasl' : 'simple',
        sasl: undefined,
      });
    const sender = bound ?? client;
    if (memory.client !== sender || !memory.known) {
      memory.client = sender;
      memory.known = connections.of(loggedConnectionOf(sender, memory.known?.connection.address));
    }
    return memory.known;
  }

  private send(request: LoggedRequest, memory: Memory, as: string | undefined): void {
    const { result, client, proxiedDn, attributes } = request;
    const kind = request.kind as RequestKind;
    const isSearch = kind === 'search';
    const filter = request.filter && searchableFilter(request.filter);
    // Without a result, the log may have ended between the filter and the attributes.
    const mayLackAttributes =
      request.isListCut || (!result && attributes.length === 0 && (isSearch || kind === 'modify'));
    const isProxied = proxiedDn !== undefined;
    const known = this.connectionOf(request, memory);
    const sent: TrafficRequest = {
      conn: request.conn,
      op: request.op,
      kind,
      as: isProxied && client.boundDn === undefined ? undefined : as,
      realDn: isProxied ? client.boundDn : undefined,
      connection: known.connection,
      dn: request.dn ?? '',
      scope: request.scope,
      deref: request.deref,
      filter,
      attributes: attributes as string[],
      oid: kind === 'extended' ? request.oid : undefined,
      result: result?.code,
      entries: result?.entries,
      afterPageOf: isSearch ? pageBefore(memory, request) : undefined,
      lacks: isSearch && !filter ? 'filter' : mayLackAttributes ? 'attributes' : undefined,
      time: request.time,
      seconds: result?.seconds,
    };
    this.digest.add(sent, known);
  }
}
