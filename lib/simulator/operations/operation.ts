import type { Level } from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { describeDecision } from '../access/describe-decision';
import { type Decision, decideAccess } from '../access/evaluate';
import type { AccessRequest, Requester, TargetEntry } from '../access/request';
import type { ValueCheckState } from '../access/value-check-state';
import type { SimulatedServer, SimulatedDatabase } from '../simulated-server';
import { type Trace, checkOutcome } from '../trace';
import { type Truth, Unknown } from '../truth';
import { RESULT } from './result-codes';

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
  ) {
    super(reason);
  }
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
  ) {}

  /** The same operation as somebody else, for a search that slapd makes on its own. */
  actingAs(requester: Requester): Operation {
    return new Operation(this.server, requester, this.trace, this.assumptions);
  }

  decide(check: AccessCheck): Decision {
    const { database, entry, level, value, run } = check;
    const attribute =
      typeof check.attribute === 'string' ? this.server.schema.builtIn(check.attribute) : check.attribute;
    const request = { requester: this.requester, entry, attribute, value };
    const decision = run ? run.decide(request, level) : decideAccess(database, request);
    if (this.trace) this.traceCheck(this.trace, check, request, decision);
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

  refuse(result: number, span: Span, text: string, reason: string): never {
    if (!this.firstFailure) this.trace?.add(span, { kind: 'condition', outcome: 'failed', text, reason });
    throw this.firstFailure ?? new OperationEnded(result, reason, span);
  }

  /** Runs the steps of an operation, which return an outcome or end early. */
  run(steps: () => OperationResult): OperationResult {
    try {
      const outcome = steps();
      return this.firstFailure
        ? { result: this.firstFailure.result, reason: this.firstFailure.message }
        : outcome;
    } catch (error) {
      if (error instanceof OperationEnded) return { result: error.result, reason: error.message };
      throw error;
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
