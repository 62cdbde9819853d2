// Joins the lines of a stats log into requests, each with its client.
import { detached } from '@/lib/base/detached';
import type { StatsLine } from './stats-line';
import type { LoggedResult, RequestFacts } from './stats-message';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

/** One connection. slapd may log ACCEPT after its first requests, so these are filled in whenever it comes. */
export interface Addresses {
  peername: string | undefined;
  sockname: string | undefined;
}

export interface Client {
  readonly addresses: Addresses;
  /** Empty for anonymous, and undefined where the log does not show who it is. */
  readonly boundDn: string | undefined;
  /** Undefined before the first bind. */
  readonly bindMethod: 'simple' | 'sasl' | 'failed' | undefined;
  readonly mechanism: string | undefined;
  readonly saslUser: string | undefined;
  readonly tlsSsf: number;
  readonly saslSsf: number;
  /** The strength that the bind's line gives. 2.4 writes 0 for every simple bind. */
  readonly boundSsf: number;
}

export interface LoggedRequest extends RequestFacts {
  readonly conn: number;
  readonly op: number;
  /** In milliseconds since 1970. */
  readonly time: number | undefined;
  /** As it was when the request arrived. */
  readonly client: Client;
  /** What a successful bind made of the client. */
  readonly bound?: Client;
  readonly attributes: readonly string[];
  /** Missing where the connection or the log ends first. */
  readonly result?: LoggedResult;
  /** The numbers of its lines. */
  readonly lines: number[];
}

export type AnsweredRequest = LoggedRequest & { readonly result: LoggedResult };

interface Connection {
  client: Mutable<Client>;
  lastOp: number;
  /** How many requests below `lastOp` have not shown yet. */
  missing: number;
  hasFirstRequest: boolean;
  lastLine: number;
  closedAt: number | undefined;
  readonly open: Mutable<LoggedRequest>[];
}

type Connections = Map<number, Connection>;

/** Threads write as they finish, so a line can come this many lines late, also after the close. */
export const MAX_LINES_LATE = 2000;
/** Past this, the longest silent are forgotten. Their close is probably missing from the log. */
const MAX_CONNECTIONS = 60_000;
const MAX_ATTRIBUTES = 1000;
const MAX_OPEN_REQUESTS = 1000;
const NO_ATTRIBUTES: readonly string[] = [];

function unbound(addresses: Addresses, tlsSsf = 0, bindMethod?: Client['bindMethod']): Client {
  return {
    addresses,
    boundDn: '',
    bindMethod,
    mechanism: undefined,
    saslUser: undefined,
    tlsSsf,
    saslSsf: 0,
    boundSsf: 0,
  };
}

function newConnection(): Connection {
  const client = unbound({ peername: undefined, sockname: undefined });
  return {
    client,
    lastOp: -1,
    missing: 0,
    hasFirstRequest: false,
    lastLine: 0,
    closedAt: undefined,
    open: [],
  };
}

/** Numbers start again after a restart, and are the same on other hosts. */
function beginsAnew(connection: Connection, { op, event }: StatsLine): boolean {
  const isCut = connection.lastOp >= 0 && !connection.hasFirstRequest;
  if (event.type === 'accept') return isCut || connection.client.addresses.peername !== undefined;
  if (op !== 0 || event.type !== 'request' || connection.open.some((each) => each.op === 0)) return false;
  return connection.hasFirstRequest || (isCut && !connection.client.addresses.peername);
}

/** A request that the log leaves out may have been a bind. One that only comes late clears the doubt. */
function countRequest(connection: Connection, op: number): void {
  const { client, lastOp } = connection;
  if (op === 0) connection.hasFirstRequest = true;
  if (op > lastOp + 1) {
    connection.missing += op - lastOp - 1;
    if (client.boundDn === '') connection.client = { ...client, boundDn: undefined };
  } else if (op < lastOp && --connection.missing === 0) client.boundDn ??= '';
  connection.lastOp = Math.max(lastOp, op);
}

function addFacts(request: Mutable<LoggedRequest>, facts: RequestFacts): void {
  request.kind = facts.kind ?? request.kind;
  request.dn = facts.dn ?? request.dn;
  request.isSasl ??= facts.isSasl;
  request.scope ??= facts.scope;
  request.deref ??= facts.deref;
  request.filter ??= facts.filter;
  request.oid ??= facts.oid;
  request.proxiedDn ??= facts.proxiedDn;
  request.saslUser ??= facts.saslUser;
  if (!facts.attributes) return;
  request.isListCut ||= request.attributes.length >= MAX_ATTRIBUTES;
  if (request.attributes.length >= MAX_ATTRIBUTES) return;
  request.isListCut ||= facts.isListCut;
  request.attributes =
    request.attributes === NO_ATTRIBUTES ? facts.attributes : [...request.attributes, ...facts.attributes];
}

export class RequestReader {
  private readonly sources = new Map<string, Connections>();
  /** Closed connections that still await a line. */
  private closing: [Connections, number, Connection][] = [];
  private count = 0;
  private last: { source: string; connections: Connections } | undefined;
  private sockname = '';

  /** `onUnanswered` gets each request whose result never comes. */
  constructor(private readonly onUnanswered?: (request: LoggedRequest) => void) {}

  /** Takes the lines in the log's order, and returns a request when its result comes. */
  read(line: StatsLine, lineNumber: number): AnsweredRequest | undefined {
    const { op = -1, event } = line;
    const connections = this.connectionsOf(line.source);
    const connection = this.connectionOf(connections, line, lineNumber);
    const { client, open } = connection;
    switch (event.type) {
      case 'accept':
        client.addresses.peername = detached(event.peername);
        // One shared string compares much faster than equal ones.
        if (event.sockname !== this.sockname) this.sockname = detached(event.sockname);
        client.addresses.sockname = this.sockname;
        return undefined;
      case 'tls':
        connection.client = { ...client, tlsSsf: event.ssf };
        return undefined;
      case 'bound': {
        const request = this.requestOf(connection, line, lineNumber);
        request.bound = connection.client = {
          addresses: client.addresses,
          boundDn: event.dn,
          bindMethod: event.mechanism === 'SIMPLE' ? 'simple' : 'sasl',
          mechanism: event.mechanism,
          saslUser: request.saslUser,
          tlsSsf: client.tlsSsf,
          saslSsf: event.saslSsf,
          boundSsf: event.ssf,
        };
        return undefined;
      }
      case 'closed':
        connection.closedAt = lineNumber;
        if (open.length === 0 && client.addresses.peername) this.forget(connections, line.conn);
        else this.closing.push([connections, line.conn, connection]);
        return undefined;
      case 'request': {
        const request = this.requestOf(connection, line, lineNumber);
        addFacts(request, event.facts);
        request.time ??= line.time;
        // Any but an anonymous bind has failed unless a further line says otherwise. Its result may come too late.
        if (event.facts.kind === 'bind')
          connection.client = unbound(
            client.addresses,
            client.tlsSsf,
            request.isSasl || request.dn ? 'failed' : 'simple',
          );
        return undefined;
      }
      case 'result': {
        const request = this.requestOf(connection, line, lineNumber);
        if (open[open.length - 1] === request) open.pop();
        else open.splice(open.indexOf(request), 1);
        request.kind ??= event.kind;
        request.result = event.result;
        return request as AnsweredRequest;
      }
      case 'unbound':
        if (op > connection.lastOp) countRequest(connection, op);
        connection.client = unbound(client.addresses, client.tlsSsf);
        return undefined;
      case 'other':
        if (op > connection.lastOp) countRequest(connection, op);
        return undefined;
    }
  }

  /** Gives up on the requests that are still open. */
  end(): void {
    for (const connections of this.sources.values())
      for (const conn of connections.keys()) this.forget(connections, conn);
  }

  private connectionsOf(source: string): Connections {
    if (this.last?.source === source) return this.last.connections;
    let connections = this.sources.get(source);
    if (!connections) this.sources.set(detached(source), (connections = new Map<number, Connection>()));
    this.last = { source, connections };
    return connections;
  }

  private connectionOf(connections: Connections, line: StatsLine, lineNumber: number): Connection {
    if (
      this.closing.length > 0 &&
      (this.closing[0]?.[2].closedAt ?? Infinity) < lineNumber - 2 * MAX_LINES_LATE
    )
      this.forgetClosed(lineNumber - MAX_LINES_LATE);
    let connection = connections.get(line.conn);
    if (!connection || beginsAnew(connection, line)) {
      if (connection) this.forget(connections, line.conn);
      if (++this.count > MAX_CONNECTIONS) this.forgetSilent();
      connections.set(line.conn, (connection = newConnection()));
    }
    connection.lastLine = lineNumber;
    return connection;
  }

  private requestOf(connection: Connection, line: StatsLine, lineNumber: number): Mutable<LoggedRequest> {
    const { open } = connection;
    const { conn, op = -1 } = line;
    for (const request of open) {
      if (request.op !== op) continue;
      request.lines.push(lineNumber);
      return request;
    }
    countRequest(connection, op);
    if (open.length >= MAX_OPEN_REQUESTS) open.splice(0, 1).forEach((each) => this.onUnanswered?.(each));
    // Every field is set here, so that all requests share one layout in memory, which is much faster.
    const request = {
      conn,
      op,
      time: undefined,
      client: connection.client,
      bound: undefined,
      kind: undefined,
      dn: undefined,
      isSasl: undefined,
      scope: undefined,
      deref: undefined,
      filter: undefined,
      isListCut: undefined,
      oid: undefined,
      proxiedDn: undefined,
      saslUser: undefined,
      attributes: NO_ATTRIBUTES,
      result: undefined,
      lines: [lineNumber],
    };
    open.push(request);
    return request;
  }

  private forget(connections: Connections, conn: number): void {
    for (const request of connections.get(conn)?.open ?? []) this.onUnanswered?.(request);
    connections.delete(conn);
    this.count--;
  }

  private forgetClosed(before: number): void {
    const isDue = ({ closedAt = 0 }: Connection): boolean => closedAt < before;
    for (const [connections, conn, connection] of this.closing)
      if (isDue(connection) && connections.get(conn) === connection) this.forget(connections, conn);
    this.closing = this.closing.filter(([, , connection]) => !isDue(connection));
  }

  private forgetSilent(): void {
    const all = [...this.sources.values()];
    const lastLines = all.flatMap((connections) => [...connections.values()].map(({ lastLine }) => lastLine));
    const middle = lastLines.sort((a, b) => a - b)[lastLines.length >> 1] ?? 0;
    for (const connections of all)
      for (const [conn, { lastLine }] of connections) if (lastLine < middle) this.forget(connections, conn);
  }
}
