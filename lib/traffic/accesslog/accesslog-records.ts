// Follows the sessions in an accesslog's records, and gives their requests to a digest.
import { countOf } from '@/lib/base/plural';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { timeToMillis } from '@/lib/ldap/matching/time';
import { PROXIED_AUTHORIZATION } from '@/lib/ldap/oids';
import { controlIn, numberIn, readRequest, textIn, type AccesslogRecord } from './accesslog-request';
import type { DigestBuilder } from '../digest/digest';
import type { LoggedConnection, TrafficRequest } from '../digest-schema';

/** Not `all`: slapd 2.6 aborts when it logs a Password Modify that succeeds. */
export const LOGOPS = 'logops reads writes session';

const WHAT_IT_LACKS =
  'An accesslog shows no addresses, TLS, durations or SASL binds, and no requests outside the databases that it covers.';
const NO_SEARCHES = `This accesslog holds no searches. To log them, give the overlay \`${LOGOPS}\`, and remove \`logsuccess\`.`;
const ONLY_EMPTY_SEARCHES =
  'No search in this accesslog found an entry. slapd 2.4 does not log the others there, so use its stats log.';

/** Lower numbers are slapd's own, such as those of replication. */
const FIRST_CLIENT_SESSION = 1000;
/** A client that never unbinds leaves its session open. */
const MAX_SESSIONS = 50_000;

interface Session {
  nextOp: number;
  /** Undefined until a record shows who has bound. */
  dn?: string;
  method?: LoggedConnection['bind'];
  entriesOfLastPage?: number;
}

type Identity = Pick<TrafficRequest, 'as' | 'realDn' | 'connection'>;

function identityOfBind(record: AccesslogRecord, session: Session, dn: string): Identity {
  const method = textIn(record, 'reqMethod');
  const bind = method === undefined ? undefined : method === 'SIMPLE' ? 'simple' : 'sasl';
  const isBound = numberIn(record, 'reqResult') === 0;
  session.dn = isBound ? dn : '';
  session.method = isBound ? bind : 'none';
  return { as: dn, connection: { bind } };
}

function identityOfRequest(record: AccesslogRecord, session: Session): Identity {
  const as = textIn(record, 'reqAuthzID');
  if (controlIn(record, PROXIED_AUTHORIZATION))
    return { as, realDn: session.dn, connection: { bind: session.method } };
  if (as !== session.dn) {
    // The bind may be missing from the log, and numbers start again after a restart.
    if (!as || !session.dn || comparableDn(as) !== comparableDn(session.dn))
      session.method = as === '' ? 'none' : undefined;
    session.dn = as;
  }
  return { as, connection: { bind: session.method } };
}

export class AccesslogRecords {
  private readonly sessions = new Map<number, Session>();
  private readonly counts = { requests: 0, searches: 0, searchesWithEntries: 0, internal: 0 };

  constructor(private readonly digest: DigestBuilder) {}

  /** Takes the records in the log's order, and says what became of each. */
  add(record: AccesslogRecord): keyof DigestBuilder['lines'] {
    const type = textIn(record, 'reqType');
    if (type === undefined) return record('reqStart').length > 0 ? 'incomplete' : 'skipped';
    if (record('reqSession').length === 0) return 'incomplete';
    const conn = numberIn(record, 'reqSession') ?? 0;
    if (conn < FIRST_CLIENT_SESSION) return 'skipped';
    const session = this.sessionOf(conn);
    const op = session.nextOp++;
    if (type === 'unbind') this.sessions.delete(conn);
    if (type === 'unbind' || type === 'abandon') return 'skipped';

    const facts = readRequest(record, type);
    if (facts === 'incomplete') return facts;
    if (facts === 'internal') {
      this.counts.internal++;
      return 'skipped';
    }
    const request: TrafficRequest = {
      ...facts,
      ...(facts.kind === 'bind'
        ? identityOfBind(record, session, facts.dn)
        : identityOfRequest(record, session)),
      conn,
      op,
      result: numberIn(record, 'reqResult'),
      // Its fraction is a counter, as is that of `reqEnd`. So the two give no duration.
      time: timeToMillis((textIn(record, 'reqStart') ?? '').replace(/\.\d+/, '')),
    };
    if (request.afterPageOf !== undefined)
      request.afterPageOf = session.entriesOfLastPage ?? request.afterPageOf;
    if (request.pageSize !== undefined) session.entriesOfLastPage = request.entries;
    this.count(request);
    this.digest.add(request);
    return 'used';
  }

  /** Notes what the log could not show. */
  end(): void {
    const { requests, searches, searchesWithEntries, internal } = this.counts;
    if (requests > 0) this.digest.note(WHAT_IT_LACKS);
    if (searches === 0) this.digest.note(NO_SEARCHES);
    else if (searchesWithEntries === 0) this.digest.note(ONLY_EMPTY_SEARCHES);
    if (internal > 0)
      this.digest.note(
        `Left out: ${countOf(internal, 'request')} that overlays made. slapd logs such a request in place of the bind or write that caused it.`,
      );
  }

  private count({ kind, entries }: TrafficRequest): void {
    this.counts.requests++;
    if (kind === 'search') this.counts.searches++;
    if (entries) this.counts.searchesWithEntries++;
  }

  private sessionOf(conn: number): Session {
    const session = this.sessions.get(conn) ?? { nextOp: 0 };
    // Setting it anew keeps the map in the order of last use.
    this.sessions.delete(conn);
    this.sessions.set(conn, session);
    if (this.sessions.size > MAX_SESSIONS)
      for (const old of [...this.sessions.keys()].slice(0, MAX_SESSIONS / 2)) this.sessions.delete(old);
    return session;
  }
}
