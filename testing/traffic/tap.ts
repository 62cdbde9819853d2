// Sits between real clients and slapd, and keeps each request with its answer, so that it can be sent again.
import { once } from 'node:events';
import { type AddressInfo, type Socket, connect, createServer } from 'node:net';
import { BerReader, ProtocolOperation } from 'ldapts';
import { type Response, ResponseReader } from '@/lib/slapd/connection/responses';
import { openChannel } from '@/lib/slapd/connection/transport';
import type { RequestKind } from '@/lib/traffic/digest-schema';
import type { Listeners } from './logging-site';

/** How slapd is reached. The tap does the TLS, and an address is the loopback address that it connects from. */
export type Route = 'ldaps' | 'starttls' | 'ldapi' | `127.${string}`;

/** One connection of a real client. */
export interface Visit {
  readonly name: string;
  readonly route: Route;
  /** Its searches are the pages of one. Their cookies are one server's, so it is run again, not resent. */
  readonly isPaged?: boolean;
  readonly run: (url: string) => Promise<unknown>;
}

export interface Answer {
  result?: number;
  entries: number;
  /** Each entry's DN, each of its values, and an extended operation's value. */
  readonly lines: string[];
}

export interface Exchange {
  /** Missing for an unbind. */
  readonly kind?: RequestKind;
  /** Missing for the tap's own StartTLS. */
  readonly request?: Buffer;
  readonly answer: Answer;
}

export interface Session {
  readonly visit: Visit;
  /** As slapd numbers the connection. An exchange's index is its `op`. */
  readonly conn: number;
  readonly exchanges: readonly Exchange[];
}

/** slapd starts at 1000, and gives that to the connection that waits for its start. */
const FIRST_CONN = 1001;
const PASSWORD_MODIFY = '1.3.6.1.4.1.4203.1.11.1';
const KINDS: Readonly<Record<number, RequestKind>> = {
  [ProtocolOperation.LDAP_REQ_BIND]: 'bind',
  [ProtocolOperation.LDAP_REQ_SEARCH]: 'search',
  [ProtocolOperation.LDAP_REQ_COMPARE]: 'compare',
  [ProtocolOperation.LDAP_REQ_ADD]: 'add',
  [ProtocolOperation.LDAP_REQ_MODIFY]: 'modify',
  [ProtocolOperation.LDAP_REQ_MODRDN]: 'rename',
  [ProtocolOperation.LDAP_REQ_DELETE]: 'delete',
  [ProtocolOperation.LDAP_REQ_EXTENSION]: 'extended',
};

function kindOf(request: Buffer): RequestKind | undefined {
  const reader = new BerReader(request);
  reader.readSequence();
  reader.readInt();
  const kind = KINDS[reader.peek() ?? 0];
  return kind === 'extended' && request.includes(PASSWORD_MODIFY) ? 'password' : kind;
}

async function* requestsOn(client: Socket): AsyncGenerator<Buffer> {
  let pending = Buffer.alloc(0);
  for await (const chunk of client) {
    pending = Buffer.concat([pending, chunk as Buffer]);
    for (
      let reader = new BerReader(pending);
      reader.readSequence() !== null;
      reader = new BerReader(pending)
    ) {
      const end = reader.offset + reader.length;
      if (end > pending.length) break;
      yield pending.subarray(0, end);
      pending = pending.subarray(end);
    }
  }
}

function note(answer: Answer, response: Response): void {
  if (response.kind === 'result') {
    answer.result = response.result.code;
    if (response.result.value) answer.lines.push(Buffer.from(response.result.value).toString());
  } else if (response.kind === 'entry') {
    const { dn, attributes } = response.entry;
    answer.entries++;
    answer.lines.push(
      dn,
      ...attributes.flatMap(({ name, values }) => values.map((value) => `${dn} ${name}: ${String(value)}`)),
    );
  }
}

async function open({ url, ldapsUrl, port, socketPath, ca }: Listeners, route: Route): Promise<Socket> {
  if (route === 'ldaps') return (await openChannel({ url: ldapsUrl, ca: ca.pem })).release();
  if (route === 'starttls') return (await openChannel({ url, startTls: true, ca: ca.pem })).release();
  const socket =
    route === 'ldapi' ? connect(socketPath) : connect({ host: '127.0.0.1', port, localAddress: route });
  await once(socket, 'connect');
  return socket;
}

/** Sends the requests one by one on a new connection. The answers also go to `client`, if there is one. */
async function converse(
  listeners: Listeners,
  route: Route,
  requests: AsyncIterable<Buffer> | Iterable<Buffer>,
  client?: Socket,
): Promise<Exchange[]> {
  const server = (await open(listeners, route)).setNoDelay();
  const chunks = server[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  const reader = new ResponseReader();
  const exchanges: Exchange[] =
    route === 'starttls' ? [{ kind: 'extended', answer: { result: 0, entries: 0, lines: [] } }] : [];
  for await (const request of requests) {
    const kind = kindOf(request);
    const answer: Answer = { entries: 0, lines: [] };
    exchanges.push({ kind, request, answer });
    server.write(request);
    while (kind && answer.result === undefined) {
      const { value: chunk } = await chunks.next();
      if (!chunk) throw new Error(`slapd closed the connection during a ${kind}.`);
      for (const response of reader.read(chunk)) note(answer, response);
      client?.write(chunk);
    }
  }
  server.destroy();
  return exchanges;
}

async function tap(listeners: Listeners, { name, route, run }: Visit): Promise<Exchange[]> {
  const path = `${listeners.socketPath}-tap`;
  const server = createServer({ noDelay: true });
  await once(route === 'ldapi' ? server.listen(path) : server.listen(0, '127.0.0.1'), 'listening');
  const url =
    route === 'ldapi'
      ? `ldapi://${encodeURIComponent(path)}`
      : `ldap://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const conversations: Promise<Exchange[]>[] = [];
  server.on('connection', (client) =>
    conversations.push(converse(listeners, route, requestsOn(client), client)),
  );
  const output = await run(url).finally(() => server.close());
  const [exchanges, ...more] = await Promise.all(conversations);
  if (!exchanges || more.length > 0)
    throw new Error(`${name} made ${conversations.length} connections: ${JSON.stringify(output)}`);
  return exchanges;
}

/** Runs the clients in turn against a slapd that has just started. */
export async function record(listeners: Listeners, visits: readonly Visit[]): Promise<Session[]> {
  const sessions: Session[] = [];
  for (const [at, visit] of visits.entries())
    sessions.push({ visit, conn: FIRST_CONN + at, exchanges: await tap(listeners, visit) });
  return sessions;
}

/** Sends the very same requests to another slapd. */
export async function resend(listeners: Listeners, sessions: readonly Session[]): Promise<Session[]> {
  const resent: Session[] = [];
  for (const { visit, conn, exchanges } of sessions) {
    const requests = exchanges.flatMap(({ request }) => request ?? []);
    const again = visit.isPaged ? tap(listeners, visit) : converse(listeners, visit.route, requests);
    resent.push({ visit, conn, exchanges: await again });
  }
  return resent;
}
