// Builds traffic from requests, in bounded memory.
import { detached } from '@/lib/base/detached';
import { countOf } from '@/lib/base/plural';
import { mayBeSecret } from '@/lib/ldap/ldif/typed-secrets';
import type { SecretTest } from '@/lib/ldap/secret-values';
import { type ClientTally, Clients } from './clients';
import type { Sample, ShapeFacts, Traffic, TrafficRequest } from '../digest-schema';
import { type KnownConnection, KnownConnections } from './known-connections';
import { type DigestLimits, STORED_LIMITS } from '../limits';
import { VARIES, filterShape } from '../logged-filter';
import { filterWithoutSecrets, valuesWithoutSecrets } from '../mask';
import { ShapeMatcher } from './shape-matcher';
import { SampleBudget, ShapeTally } from './shape-tally';
import { isSocket } from '../simulated-connection';
import { Timeline } from './timeline';

export interface DigestOptions {
  readonly limits?: DigestLimits;
  readonly isSecret?: SecretTest;
  /** Hears of each request, with the sample that stands for it if it has one. */
  readonly onRequest?: (request: TrafficRequest, sample: Sample | undefined) => void;
}

/** A bind waits for this many later ones, to see whether its account goes on to ask something. */
const LOGINS_HELD = 500;
/** So that one client with ever new requests leaves room for the others. */
const SHARE_OF_ONE_CLIENT = 0.4;
const RECENT_SHAPES = 8;
/** From this many requests on, a shape is worth a matcher. */
const FREQUENT = 20;

const UNIT = /^(?:dc|ou|o|c|l|st)=|^cn=(?:config|monitor|subschema|accesslog)$/i;
const HAS_PERSON = /(?:uid|mail)=/i;
const PERSON = /(^|,)(uid|mail)=[^,]*/gi;

const withoutPeople = (dn: string): string =>
  HAS_PERSON.test(dn) ? dn.replace(PERSON, `$1$2=${VARIES}`) : dn;

/** An entry's own name varies, unless it is a unit. So does a person's name anywhere in a DN. */
function targetShape(dn: string, namesEntry: boolean): string {
  if (!namesEntry || dn === '' || UNIT.test(dn)) return withoutPeople(dn);
  const comma = dn.indexOf(',');
  const equals = dn.indexOf('=');
  const rest = comma < 0 ? '' : withoutPeople(dn.slice(comma));
  return `${dn.slice(0, comma < 0 || equals < comma ? equals + 1 : 0)}${VARIES}${rest}`;
}

/** Binding, StartTLS and asking who one is do not make somebody a client of their own. */
function isLogin({ kind }: TrafficRequest): boolean {
  return kind === 'bind' || kind === 'extended';
}

function sendsPasswordUnprotected({ kind, dn, connection }: TrafficRequest): boolean {
  if (kind !== 'password' && (kind !== 'bind' || connection.bind === 'sasl' || dn === '')) return false;
  const { address, tlsSsf, saslSsf } = connection;
  return !!address && !isSocket(address) && !tlsSsf && !saslSsf;
}

export class DigestBuilder {
  readonly lines = { used: 0, skipped: 0, incomplete: 0 };
  private readonly notes = new Set<string>();
  private readonly limits: DigestLimits;
  private readonly isSecret: SecretTest;
  private readonly budget: SampleBudget;
  private readonly clients: Clients;
  private readonly timeline = new Timeline();
  readonly connections = new KnownConnections();
  private readonly logins: { request: TrafficRequest; known: KnownConnection }[] = [];
  private requests = 0;
  private shapes = 0;
  private leftOut = 0;
  private secrets = 0;

  constructor(private readonly options: DigestOptions = {}) {
    this.limits = options.limits ?? STORED_LIMITS;
    this.isSecret = options.isSecret ?? mayBeSecret;
    this.budget = new SampleBudget(this.limits);
    this.clients = new Clients(this.limits.shapes * SHARE_OF_ONE_CLIENT);
  }

  /** A reader that keeps `known` for a connection's requests saves looking it up for each. */
  add(request: TrafficRequest, known = this.connections.of(request.connection)): void {
    this.requests++;
    if (!isLogin(request) || !request.as || this.clients.hasAccount(request.as))
      return this.count(request, known);
    if (this.logins.push({ request, known }) === 2 * LOGINS_HELD)
      for (const login of this.logins.splice(0, LOGINS_HELD)) this.count(login.request, login.known);
  }

  note(text: string): void {
    this.notes.add(text);
  }

  finish(sources: string[]): Traffic {
    for (const login of this.logins.splice(0)) this.count(login.request, login.known);
    const { lines, requests, leftOut, secrets, limits } = this;
    if (leftOut > 0)
      this.note(
        `${countOf(leftOut, 'request is', 'requests are')} left out: traffic holds at most ${countOf(limits.shapes, 'kind')} of request, and ${countOf(limits.shapes * SHARE_OF_ONE_CLIENT, 'kind')} for one client.`,
      );
    if (secrets > 0)
      this.note(
        `A password or key was dropped from the filter of ${countOf(secrets, 'search', 'searches')}.`,
      );
    return {
      version: 1,
      sources: sources.map((name) => name.slice(-500)),
      lines,
      requests,
      leftOut,
      timeline: this.timeline.span,
      notes: [...this.notes].map((note) => note.slice(0, 1000)),
      clients: this.clients.finish(this.timeline),
    };
  }

  private count(given: TrafficRequest, known: KnownConnection): void {
    const { address } = known.connection;
    const client = this.clients.of(given.realDn ?? given.as, address, isLogin(given));
    const shape = this.shapeOf(client, given);
    const mayHoldSecret = !shape || shape.testsSecret || (given.value ?? given.change) !== undefined;
    const request = mayHoldSecret
      ? { ...given, ...valuesWithoutSecrets(given, given.attributes, this.isSecret) }
      : given;
    if (request.lacks === 'secret') this.secrets++;
    if (shape) {
      client.requests++;
      if (address !== undefined) client.countAddress(address);
      if (sendsPasswordUnprotected(request)) client.unprotectedPasswords++;
      if (request.time !== undefined) this.timeline.add(client.times, request.time);
    } else this.leftOut++;
    const sample = shape?.add(request, known, this.budget);
    this.options.onRequest?.(request, sample);
  }

  private shapeOf(client: ClientTally, request: TrafficRequest): ShapeTally | undefined {
    const { recentShapes } = client;
    for (const recent of recentShapes) if (recent.matcher?.matches(request)) return recent;
    const { kind, scope, deref, attributes, oid } = request;
    const target = targetShape(request.dn, scope === undefined || scope === 'base');
    const filter = request.filter && filterShape(request.filter);
    const key = `${kind} ${scope} ${deref} ${oid} ${attributes.join(' ')}\n${target}\n${filter}`;
    const facts = {
      kind,
      target,
      scope,
      deref: deref === 'never' ? undefined : deref,
      filter,
      attributes,
      oid,
    };
    const shape = client.shapes.get(key) ?? this.newShape(client, key, facts);
    if (!shape || shape.count < FREQUENT || recentShapes.includes(shape)) return shape;
    shape.matcher ??= new ShapeMatcher(shape.facts);
    if (recentShapes.unshift(shape) > RECENT_SHAPES) recentShapes.pop();
    return shape;
  }

  private newShape(client: ClientTally, key: string, facts: ShapeFacts): ShapeTally | undefined {
    if (this.shapes >= this.limits.shapes || client.shapes.size >= this.limits.shapes * SHARE_OF_ONE_CLIENT)
      return undefined;
    this.shapes++;
    const { filter = '' } = facts;
    const shape = new ShapeTally(
      structuredClone(facts),
      filterWithoutSecrets(filter, this.isSecret) !== filter,
    );
    client.shapes.set(detached(key), shape);
    return shape;
  }
}
