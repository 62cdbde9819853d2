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
import {
  UNKNOWN_PRIVILEGES,
  type PrivilegeState,
  NO_PRIVILEGES,
  UNREACHED,
  afterGrant,
  privilegeStateOf,
  possiblyHeld,
  surelyHeld,
} from './privilege-state';
import type { AccessRequest } from './request';
import type { CompiledRule } from './rule';
import { RuleTracer } from './rule-tracer';

export type DecidedBy = 'rootdn' | 'default' | 'clause' | 'end-of-rule' | 'end-of-list';

/** What the rules give one requester on one attribute, for all levels at once. */
export class Decision {
  privileges: PrivilegeState = UNREACHED;
  /** The privileges held when a `break` found no later rule. It grants nothing, but a search's error shows it. */
  privilegesLostAtBreak: PrivilegeState = UNREACHED;
  unknown: Unknown | undefined = undefined;
  decidedBy: DecidedBy = 'end-of-list';
  lastRule: CompiledRule | undefined = undefined;
  /** The position from which the outcome can differ between values, if it can. */
  valueDependentFrom: number | undefined = undefined;

  constructor(
    /** The line that decided. */
    public span: Span,
    readonly skippedGlobalRules: boolean,
  ) {}

  get granted(): number {
    return surelyHeld(this.privileges);
  }

  get possible(): number {
    return possiblyHeld(this.privileges);
  }

  allows(level: Level | 'increment'): Truth {
    const needed = NEEDS[level];
    if ((this.granted & needed) === needed) return true;
    return (this.possible & needed) === needed && (this.unknown ?? false);
  }

  end(decidedBy: DecidedBy, span: Span, privileges: PrivilegeState): void {
    this.decidedBy = decidedBy;
    this.span = span;
    this.privileges |= privileges;
  }
}

/** slapd lets every write check pass on an attribute that only it can change, and refuses the change elsewhere. */
export function isExemptFromWriteChecks({ type }: AttributeDescription): boolean {
  return type.noUserModification && type.name !== 'entry' && type.name !== 'children';
}

/** Tries the clauses of a rule that applies, and returns what a `break` carries on to later rules. */
function tryClauses(
  database: SimulatedDatabase,
  rule: CompiledRule,
  entering: PrivilegeState,
  request: AccessRequest,
  decision: Decision,
  tracer: RuleTracer | undefined,
): PrivilegeState {
  const { watcher } = database.server;
  let privileges = entering;
  let afterBreak = UNREACHED;
  for (const clause of tracer?.clausesOf(rule) ?? database.rules.byRequester.clausesOf(rule, request)) {
    const { grant, control, span, ownValueOnly } = clause.source;
    if (ownValueOnly) decision.valueDependentFrom ??= (decision.lastRule?.place.position ?? -1) + 1;
    const matches = clause.matches(request);
    const after = clause.isDynamic
      ? afterGrant(privileges, { adds: grant.adds, removes: 0 }) | NO_PRIVILEGES
      : afterGrant(privileges, grant);
    tracer?.clause(clause, matches, after);
    if (matches === false) continue;
    watcher?.onClause?.(clause.source);
    if (matches === true) privileges = UNREACHED;
    else decision.unknown ??= matches;
    if (control === 'continue') privileges |= after;
    else if (control === 'break') afterBreak |= after;
    else decision.end('clause', span, after);
    if (privileges === UNREACHED) return afterBreak;
  }
  tracer?.endOfRule(rule);
  decision.end(
    'end-of-rule',
    rule.source.targetSpan,
    rule.place.unreadable ? UNKNOWN_PRIVILEGES : NO_PRIVILEGES,
  );
  return afterBreak;
}

function tryRules(
  database: SimulatedDatabase,
  request: AccessRequest,
  decision: Decision,
  tracer?: RuleTracer,
): void {
  const { rules } = database;
  let privileges = NO_PRIVILEGES;
  for (const { rule, byAttribute } of tracer?.rules() ?? rules.forRequest(request)) {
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
      privileges =
        tryClauses(database, rule, privileges, request, decision, tracer) |
        (applies === true ? UNREACHED : privileges);
      decision.lastRule = rule;
    }
    tracer?.rule(rule, applies);
    if (privileges === UNREACHED) return;
  }
  decision.privilegesLostAtBreak = privileges;
  decision.end(
    'end-of-list',
    (decision.lastRule ?? rules.all.at(-1))?.source.targetSpan ?? database.span,
    NO_PRIVILEGES,
  );
  tracer?.endOfList(decision);
}

/** Evaluates the access rules for one request. Every access decision goes through here, with or without a trace. */
export function decideAccess(
  database: SimulatedDatabase,
  request: AccessRequest,
  trace?: Trace,
  withGlobalRules = true,
): Decision {
  const decision = new Decision(database.span, !withGlobalRules);
  const tracer = trace && new RuleTracer(trace, database, request);
  if (request.requester.dn === database.rootDn || request.requester.isPrivileged) {
    decision.end('rootdn', database.lineOf('rootdn'), privilegeStateOf(ALL_PRIVILEGES));
    tracer?.withoutRules(decision);
  } else if (database.rules.all.length === 0) {
    decision.end(
      'default',
      database.span,
      privilegeStateOf(database.definition?.type === 'config' ? 0 : READ_LEVEL),
    );
    tracer?.withoutRules(decision);
  } else {
    tryRules(database, request, decision, tracer);
  }
  if (isExemptFromWriteChecks(request.attribute))
    decision.privileges = afterGrant(decision.privileges, { adds: WRITE_PRIVILEGES, removes: 0 });
  return decision;
}
