// Asks the simulator about one pair of a patch, and notes which clauses singled it out.
import { memoize, valueAt } from '@/lib/base/memo';
import { NEEDS, WRITE_PRIVILEGES } from '@/lib/config/grammars/access/privileges';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { type Decision, decideAccess, isExemptFromWriteChecks } from '@/lib/simulator/access/evaluate';
import type { AccessRequest, TargetEntry } from '@/lib/simulator/access/request';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import { type Barrier, Barriers } from '@/lib/simulator/operations/admission';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { OWN_DN } from '../../../impact/attribute-cases';
import type { KnownCondition, KnownConditions } from '../../../partition/known-conditions';
import type { Region } from '../../../partition/tile';
import type { AttributeKind, ValueKind } from './attribute-kinds';
import type { Patch } from './patch';

/** Privileges that can be used. Equal outcomes are one object. */
export interface Outcome {
  readonly id: number;
  readonly granted: number;
  readonly possible: number;
  /** Why the two differ. */
  readonly unknown: string | undefined;
}

/** A clause that matched, and that not everybody signed in would. */
export interface Step {
  readonly clause: AccessClause;
  /** Its place in the order that slapd tries the clauses. */
  readonly rank: number;
  readonly onIdentity: readonly KnownCondition[];
  readonly relations: readonly KnownCondition[];
}

export interface Result {
  readonly outcome: Outcome;
  readonly request: AccessRequest;
  readonly decision: Decision;
  /** Those that take something away. */
  readonly barriers: readonly Barrier[];
  readonly steps: readonly Step[];
  /** The clauses that decide. */
  readonly spans: readonly Span[];
}

const CLAUSES_PER_RULE = 2 ** 20;

const outcomes = new Map<string, Outcome>();

export function outcomeOf(granted: number, possible = granted, reason?: string): Outcome {
  const unknown = granted === possible ? undefined : reason;
  return valueAt(outcomes, `${granted} ${possible} ${unknown}`, () => ({
    id: outcomes.size,
    granted,
    possible,
    unknown,
  }));
}

/** Whether `wide` surely has all that `narrow` may have. */
export function includes(wide: Outcome, narrow: Outcome): boolean {
  return wide === narrow || (narrow.possible & ~wide.granted) === 0;
}

function without(privileges: number, barred: number): number {
  const left = privileges & ~barred;
  // What all kinds of writing share means nothing by itself.
  const shared = NEEDS.add & NEEDS.delete;
  return (left & WRITE_PRIVILEGES) === shared ? left & ~shared : left;
}

export class Decider {
  private readonly barriers = new Map<SimulatedConnection, Barriers>();

  private readonly clausesOf = memoize(({ rules }: SimulatedDatabase) => {
    const places = rules.all.flatMap(({ clauses, place }) =>
      clauses.map(
        (clause) =>
          [clause.source, { clause, rank: place.position * CLAUSES_PER_RULE + clause.position }] as const,
      ),
    );
    return new Map(places);
  });

  constructor(
    private readonly known: KnownConditions,
    private readonly entryAt: (position: number) => TargetEntry,
  ) {}

  /** `earlier` is the result for another connection, which the rules for this entry do not tell from this one. */
  decide(
    patch: Patch,
    region: Region,
    { attribute }: AttributeKind,
    { value }: ValueKind,
    connection: SimulatedConnection,
    earlier?: Result,
  ): Result {
    const { requester, entry } = this.known.request(patch.identity, this.entryAt(patch.position), connection);
    const request = {
      requester,
      entry,
      attribute,
      value: value === OWN_DN ? requester.dn : value,
      isSample: value !== OWN_DN,
    };
    const { decision, steps, spans } = earlier ?? this.byRules(request, patch, region);
    const barriers = valueAt(this.barriers, connection, () => new Barriers(this.known.population.server))
      .of(request)
      .filter(({ privileges }) => privileges & decision.possible);
    let barred = barriers.reduce((all, { privileges }) => all | privileges, 0);
    // The check passes on an attribute that only slapd writes, and the change is refused afterwards.
    if (isExemptFromWriteChecks(attribute) && !(decision.possible & NEEDS.manage)) barred |= WRITE_PRIVILEGES;
    const outcome = outcomeOf(
      without(decision.granted, barred),
      without(decision.possible, barred),
      decision.unknown?.reason,
    );
    return { outcome, request, decision, barriers, steps, spans };
  }

  private byRules(
    request: AccessRequest,
    patch: Patch,
    region: Region,
  ): Pick<Result, 'decision' | 'steps' | 'spans'> {
    const { server } = this.known.population;
    const database = server.accessDatabaseOf(request.entry.normalDn);
    const matched: AccessClause[] = [];
    const decision = server.watching(
      { onClause: (clause) => matched.push(clause), ignoresBareBreaks: true },
      () => decideAccess(database, request),
    );
    const steps: Step[] = [];
    const spans = new Set<Span>();
    for (const source of matched) {
      const place = this.clausesOf(database).get(source);
      const conditions = place ? this.known.of(place.clause) : [];
      const relations = conditions.filter((each) => patch.relations.has(each));
      const onIdentity = conditions.filter(
        (each) => each.onIdentity && !region.relations.includes(each) && each.compiled.test(request) === true,
      );
      const isStep = place && relations.length + onIdentity.length > 0;
      if (isStep) steps.push({ clause: source, rank: place.rank, onIdentity, relations });
      if (isStep || source.grant.adds + source.grant.removes > 0) spans.add(source.span);
    }
    return { decision, steps, spans: [...spans.add(decision.span)] };
  }
}
