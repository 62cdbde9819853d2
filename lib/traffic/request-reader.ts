// Joins the lines of a stats log into requests, each with its client.
import { valueAt } from '@/lib/base/memo';
import type { LoggedResult, RequestFacts, StatsLine } from './stats-line';

/** slapd may log ACCEPT after the first requests, so these are filled in whenever it comes. */
interface Addresses {
  peername?: string;
  sockname?: string;
}

interface Client {
  readonly addresses: Addresses;
  /** Empty for anonymous, and undefined where the log does not show who it is. */
  readonly boundDn?: string;
  readonly mechanism?: string;
  readonly tlsSsf?: number;
  /** The strength that the bind's line gives. 2.4 writes 0 for every simple bind. */
  readonly boundSsf?: number;
}

export interface LoggedRequest extends RequestFacts {
  readonly conn: number;
  readonly op: number;
  /** As it was when the request arrived. */
  readonly client: Client;
  readonly result: LoggedResult;
  /** The numbers of its lines. */
  readonly lines: readonly number[];
}

interface OpenRequest {
  facts: RequestFacts;
  readonly client: Client;
  readonly attributes: string[];
  readonly lines: number[];
}

interface Connection {
  client: Client;
  lastOp: number;
  readonly open: Map<number, OpenRequest>;
}

function newConnection(): Connection {
  return { client: { addresses: {}, boundDn: '' }, lastOp: -1, open: new Map() };
}

export class RequestReader {
  private readonly connections = new Map<string, Connection>();

  /** Takes the lines in the log's order, and returns a request when its result comes. */
  read({ source, conn, op = -1, event }: StatsLine, lineNumber: number): LoggedRequest | undefined {
    const key = `${source} ${conn}`;
    // Numbers start again after a restart.
    if (event.type === 'accept' && this.connections.get(key)?.client.addresses.peername)
      this.connections.delete(key);
    const connection = valueAt(this.connections, key, newConnection);
    // A request that the log leaves out may have been a bind.
    if (op > connection.lastOp + 1 && !connection.client.boundDn)
      connection.client = { ...connection.client, boundDn: undefined };
    connection.lastOp = Math.max(connection.lastOp, op);
    const { client, open } = connection;
    const opened = (): OpenRequest =>
      valueAt(open, op, () => ({ facts: {}, client, attributes: [], lines: [] }));

    switch (event.type) {
      case 'accept':
        Object.assign(client.addresses, { peername: event.peername, sockname: event.sockname });
        return undefined;
      case 'tls':
        connection.client = { ...client, tlsSsf: event.ssf };
        return undefined;
      case 'bound':
        connection.client = { ...client, boundDn: event.dn, mechanism: event.mechanism, boundSsf: event.ssf };
        return undefined;
      case 'closed':
        // A result can be logged after the close.
        if (open.size === 0) this.connections.delete(key);
        return undefined;
      case 'request': {
        const request = opened();
        request.facts = { ...request.facts, ...event.facts };
        request.attributes.push(...(event.facts.attributes ?? []));
        request.lines.push(lineNumber);
        if (event.facts.kind === 'bind') connection.client = { ...client, boundDn: '', mechanism: undefined };
        return undefined;
      }
      case 'result': {
        const { facts, attributes, lines, client: sender } = opened();
        open.delete(op);
        const { kind, result } = event;
        return {
          kind,
          ...facts,
          attributes,
          conn,
          op,
          client: sender,
          result,
          lines: [...lines, lineNumber],
        };
      }
      case 'other':
        return undefined;
    }
  }
}
