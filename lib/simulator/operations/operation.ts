import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Culprit } from '@/lib/ldap/schema-violation';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { describeDecision } from '../access/describe-decision';
import { type Decision, decideAccess } from '../access/evaluate';
import { type AccessRequest, type Requester, type TargetEntry, requesterOf } from '../access/request';
import type { ValueCheckState } from '../access/value-check-state';
import type { Hint } from '../answers';
import type { SimulatedServer, SimulatedDatabase } from '../simulated-server';
import { type Trace, checkOutcome } from '../trace';
import { type Truth, Unknown } from '../truth';
import { RESULT } from './result-codes';
import { Effects } from './write/effects';

export interface AccessCheck {
  readonly database: SimulatedDatabase;
  readonly entry: TargetEntry;
  /** A string names `entry`, `children` or another built-in attribute. */
  readonly attribute: AttributeDescription | string;
  readonly level: Level | 'increment';
  readonly value?: Value;
  readonly run?: ValueCheckState;
}

/** Thrown to end an operation early, with slapd's result code or as undetermined. */
export class OperationEnded extends Error {
  constructor(
    readonly result: number | Unknown,
    reason: string,
    /** The line that refused. */
    readonly span?: Span,
    /** The access rules, or the overlay of this name. */
    readonly refusedBy?: string,
    readonly culprit?: Culprit,
  ) {
    super(reason);
  }
}

export const ACCESS_RULES = 'access rules';

/** What a client's request shares with those that slapd makes by itself while it answers. */
export interface RequestContext {
  /** Who is on the connection. */
  readonly client: Requester;
  /** In milliseconds since 1970. */
  readonly now: number;
  readonly effects: Effects;
  /** What the overlays have to say beside the result, each text once. */
  readonly hints: Map<string, Hint>;
  /** Only the result is wanted, so new entries need no entryUUID, author or time. */
  readonly omitsStamps?: boolean;
}

export function requestContext(client: Requester, now = Date.now()): RequestContext {
  return { client, now, effects: new Effects(), hints: new Map() };
}

/** The result of a step, or undefined if it ends the operation. */
export function orUndetermined<T>(simulate: () => T): T | undefined {
  try {
    return simulate();
  } catch (error) {
    if (error instanceof OperationEnded) return undefined;
    throw error;
  }
}

export interface OperationResult {
  readonly result: number | Unknown;
  readonly reason: string;
  /** Set if it ended early. */
  readonly ended?: OperationEnded;
}

/** One simulated request. It makes the access checks, and keeps the trace and what had to be assumed. */
export class Operation {
  private firstFailure: OperationEnded | undefined;
  private readonly traced = new Set<string>();

  constructor(
    readonly server: SimulatedServer,
    readonly requester: Requester,
    readonly trace: Trace | undefined,
    readonly assumptions = new Set<string>(),
    readonly context = requestContext(requester),
  ) {}

  /** The same operation as somebody else, for a search that slapd makes on its own. */
  actingAs(requester: Requester): Operation {
    return new Operation(this.server, requester, this.trace, this.assumptions, this.context);
  }

  /** A request that an overlay makes by itself, untraced. Without a rootdn, that is anonymous. */
  asRootOf({ rootDn: dn = ROOT_DN }: SimulatedDatabase): Operation {
    return this.untraced({ ...this.requester, dn });
  }

  /** For work that slapd does later, on no client's connection. */
  detached(): Operation {
    const client = requesterOf(ROOT_DN);
    return new Operation(this.server, client, this.trace, this.assumptions, { ...this.context, client });
  }

  isRootOf({ rootDn }: SimulatedDatabase): boolean {
    return this.requester.dn === rootDn || !!this.requester.isPrivileged;
  }

  untraced(requester = this.requester): Operation {
    return new Operation(this.server, requester, undefined, this.assumptions, this.context);
  }

  decide(check: AccessCheck): Decision {
    const { database, entry, level, value, run } = check;
    const attribute =
      typeof check.attribute === 'string' ? this.server.schema.builtIn(check.attribute) : check.attribute;
    const request = { requester: this.requester, entry, attribute, value };
    const decision = run ? run.decide(request, level) : decideAccess(database, request);
    if (this.trace) this.traceCheck(this.trace, check, request, decision);
    if (this.server.watcher && decision.allows(level) === true)
      this.server.watcher.onGranted?.(request, level);
    return decision;
  }

  hasAccess(check: AccessCheck): boolean {
    return this.requireKnown(this.decide(check).allows(check.level));
  }

  /** A failure decides the result, but the operation goes on, so that the trace lists every check that it needs. */
  requireAccess(check: AccessCheck): void {
    const allowed = this.decide(check).allows(check.level);
    if (allowed === true) return;
    const name = typeof check.attribute === 'string' ? check.attribute : check.attribute.name;
    this.firstFailure ??=
      allowed === false
        ? new OperationEnded(
            RESULT.insufficientAccessRights,
            `It needs ${check.level} on ${name} of ${check.entry.dn || 'the root'}.`,
            undefined,
            ACCESS_RULES,
          )
        : new OperationEnded(allowed, allowed.reason);
  }

  requireKnown<T>(value: T | Unknown): T {
    if (value instanceof Unknown) throw this.firstFailure ?? new OperationEnded(value, value.reason);
    return value;
  }

  lookUp(dn: NormalDn): Entry | undefined {
    return this.requireKnown(this.server.lookUp(dn));
  }

  /** Ends the operation if an access check has failed. */
  stopIfDenied(): void {
    if (this.firstFailure) throw this.firstFailure;
  }

  refuse(
    result: number,
    span: Span,
    text: string,
    reason: string,
    refusedBy?: string,
    culprit?: Culprit,
  ): never {
    this.stopIfDenied();
    const kind = refusedBy && refusedBy !== ACCESS_RULES ? 'overlay' : 'condition';
    this.trace?.add(span, { kind, outcome: 'failed', text, reason });
    throw new OperationEnded(result, reason, span, refusedBy, culprit);
  }

  /** Runs steps that may be refused without ending the operation, and returns the refusal. */
  attempt(steps: () => unknown): OperationEnded | undefined {
    try {
      steps();
      this.stopIfDenied();
      return undefined;
    } catch (error) {
      if (!(error instanceof OperationEnded) || error.result instanceof Unknown) throw error;
      this.firstFailure = undefined;
      return error;
    }
  }

  /** Like `attempt`, for steps that have an outcome of their own. */
  outcomeOf(steps: () => OperationResult): OperationResult {
    let outcome: OperationResult = { result: RESULT.success, reason: '' };
    const ended = this.attempt(() => (outcome = steps()));
    return ended ? { result: ended.result, reason: ended.message, ended } : outcome;
  }

  /** Runs the steps of an operation, which return an outcome or end early. What they write stays in `effects`. */
  run(steps: () => OperationResult): OperationResult {
    const { dataset } = this.server;
    try {
      const outcome = steps();
      this.stopIfDenied();
      return outcome;
    } catch (error) {
      if (!(error instanceof OperationEnded)) throw error;
      return { result: error.result, reason: error.message, ended: error };
    } finally {
      this.server.dataset = dataset;
    }
  }

  /** A search makes the same check on entry after entry. The trace keeps the first of each kind. */
  private traceCheck(
    trace: Trace,
    { database, level }: AccessCheck,
    request: AccessRequest,
    decision: Decision,
  ): void {
    const { entry, attribute } = request;
    const allowed: Truth = decision.allows(level);
    const { file, start } = decision.span;
    const isRepeatable = this.requester.operation === 'search';
    const key = [
      attribute.name,
      level,
      checkOutcome(allowed),
      file,
      start,
      isRepeatable ? '' : entry.normalDn,
    ].join(' ');
    if (this.traced.has(key)) return;
    this.traced.add(key);
    const rules = trace.nested();
    decideAccess(database, request, rules, !decision.skippedGlobalRules);
    trace.add(decision.span, {
      kind: 'check',
      outcome: checkOutcome(allowed),
      text: `${level} on ${attribute.name} of ${entry.dn || 'the root'}`,
      reason: describeDecision(database, request, decision, level),
      steps: rules.steps,
    });
  }
}
