import {
  ALL_PRIVILEGES,
  type Level,
  NEEDS,
  READ_LEVEL,
  WRITE_PRIVILEGES,
} from '@/lib/config/grammars/access/privileges';
import type { Span } from '@/lib/config/syntax/types';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '../simulated-server';
import type { Trace } from '../trace';
import type { Truth, Unknown } from '../truth';
import { RuleTracer } from './explain';
import {
  ANYTHING,
  type Flow,
  NOTHING,
  UNREACHED,
  afterGrant,
  flowOf,
  possiblyHeld,
  surelyHeld,
} from './flow';
import type { AccessRequest } from './request';
import type { CompiledRule } from './rule';

export type Ending = 'rootdn' | 'default' | 'clause' | 'end-of-rule' | 'end-of-list';

/** What the rules give one requester on one attribute, for all levels at once. */
export class Decision {
  settled: Flow = UNREACHED;
  /** What was gathered when a `break` found no later rule. It grants nothing, but a search's error shows it. */
  abandoned: Flow = UNREACHED;
  unknown: Unknown | undefined = undefined;
  ending: Ending = 'end-of-list';
  lastRule: CompiledRule | undefined = undefined;
  /** The position from which the outcome can differ between values, if it can. */
  valueDependentFrom: number | undefined = undefined;

  constructor(
    /** The line that settled it. */
    public span: Span,
    readonly skippedGlobalRules: boolean,
  ) {}

  get granted(): number {
    return surelyHeld(this.settled);
  }

  get possible(): number {
    return possiblyHeld(this.settled);
  }

  allows(level: Level | 'increment'): Truth {
    const needed = NEEDS[level];
    if ((this.granted & needed) === needed) return true;
    return (this.possible & needed) === needed && (this.unknown ?? false);
  }

  end(ending: Ending, span: Span, flow: Flow): void {
    this.ending = ending;
    this.span = span;
    this.settled |= flow;
  }
}

/** slapd lets every write check pass on an attribute that only it can change, and refuses the change elsewhere. */
export function isExemptFromWriteChecks({ type }: AttributeDescription): boolean {
  return type.noUserModification && type.name !== 'entry' && type.name !== 'children';
}

/** Tries the clauses of a rule that applies, and returns what a `break` carries on to later rules. */
function tryClauses(
  rule: CompiledRule,
  entering: Flow,
  request: AccessRequest,
  decision: Decision,
  tracer?: RuleTracer,
): Flow {
  let flow = entering;
  let broken = UNREACHED;
  for (const clause of rule.clauses) {
    const { grant, control, span, ownValueOnly } = clause.source;
    if (ownValueOnly) decision.valueDependentFrom ??= (decision.lastRule?.place.position ?? -1) + 1;
    const matches = clause.matches(request);
    const after = clause.isDynamic
      ? afterGrant(flow, { adds: grant.adds, removes: 0 }) | NOTHING
      : afterGrant(flow, grant);
    tracer?.clause(clause, matches, after);
    if (matches === false) continue;
    if (matches === true) flow = UNREACHED;
    else decision.unknown ??= matches;
    if (control === 'continue') flow |= after;
    else if (control === 'break') broken |= after;
    else decision.end('clause', span, after);
    if (flow === UNREACHED) return broken;
  }
  tracer?.endOfRule(rule);
  decision.end('end-of-rule', rule.source.targetSpan, rule.place.unreadable ? ANYTHING : NOTHING);
  return broken;
}

function tryRules(
  store: SimulatedDatabase,
  request: AccessRequest,
  decision: Decision,
  tracer?: RuleTracer,
): void {
  const { rules } = store;
  let flow = NOTHING;
  for (const { rule, byAttribute } of tracer
    ? rules.withAttribute(request.attribute)
    : rules.forAttribute(request.attribute)) {
    if (decision.skippedGlobalRules && rule.place.isGlobal) break;
    const applies = rule.applies(request, byAttribute);
    if (
      rule.source.target.value &&
      request.value !== undefined &&
      applies !== 'dn' &&
      applies !== 'attributes'
    ) {
      decision.valueDependentFrom ??= rule.place.position;
    }
    if (typeof applies !== 'string') {
      if (applies !== true) decision.unknown ??= applies;
      flow = tryClauses(rule, flow, request, decision, tracer) | (applies === true ? UNREACHED : flow);
      decision.lastRule = rule;
    }
    tracer?.rule(rule, applies);
    if (flow === UNREACHED) return;
  }
  decision.abandoned = flow;
  decision.end(
    'end-of-list',
    (decision.lastRule ?? rules.all.at(-1))?.source.targetSpan ?? store.span,
    NOTHING,
  );
  tracer?.endOfList(decision);
}

/** The one evaluator. It works the same with a trace and without. */
export function decide(
  store: SimulatedDatabase,
  request: AccessRequest,
  trace?: Trace,
  withGlobalRules = true,
): Decision {
  const decision = new Decision(store.span, !withGlobalRules);
  const tracer = trace && new RuleTracer(trace, store, request);
  if (request.requester.dn === store.rootDn) {
    decision.end('rootdn', store.lineOf('rootdn'), flowOf(ALL_PRIVILEGES));
    tracer?.withoutRules(decision);
  } else if (store.rules.all.length === 0) {
    decision.end('default', store.span, flowOf(store.database?.type === 'config' ? 0 : READ_LEVEL));
    tracer?.withoutRules(decision);
  } else {
    tryRules(store, request, decision, tracer);
  }
  if (isExemptFromWriteChecks(request.attribute))
    decision.settled = afterGrant(decision.settled, { adds: WRITE_PRIVILEGES, removes: 0 });
  return decision;
}
