import { capitalized, listed } from '@/lib/base/sentence';
import { formatPrivileges } from '@/lib/config/grammars/access/privileges';
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { formatFilter } from '@/lib/ldap/filter/filter';
import type { SimulatedDatabase } from '../simulated-server';
import { type Trace, matchOutcome } from '../trace';
import { type Truth, Unknown } from '../truth';
import type { CompiledCondition } from './conditions';
import {
  CONTROL_WORDS,
  describeAttributes,
  describeCondition,
  describeDnSelector,
  describeTarget,
  describeValueSelector,
} from './describe';
import type { Decision } from './evaluate';
import { whyNotCounted } from './group-misses';
import { type PrivilegeState, surelyHeld } from './privilege-state';
import type { AccessRequest } from './request';
import type { Candidate, CompiledClause, CompiledRule, TargetPart } from './rule';

const LONG_LIST = 64;

function whyNot(
  part: TargetPart,
  { dn, attributes, value, filter }: AccessTarget,
  request: AccessRequest,
): string {
  if (part === 'dn' && dn) return `The entry is not ${describeDnSelector(dn)}.`;
  if (part === 'attributes' && attributes)
    return `It covers ${describeAttributes(attributes.selectors)}, not ${request.attribute.name}.`;
  if (part === 'filter' && filter) return `The entry does not match ${formatFilter(filter.filter)}.`;
  if (part !== 'value' || !value) return 'It is for another operation or control.';
  return request.value === undefined
    ? 'It is for certain values, and this check is about none.'
    : `The value is not ${describeValueSelector(value)}.`;
}

/** Adds a trace step for each rule and clause that the evaluator tries. */
export class RuleTracer {
  private clauses: Trace;

  constructor(
    private readonly trace: Trace,
    private readonly database: SimulatedDatabase,
    private readonly request: AccessRequest,
  ) {
    this.clauses = trace.nested();
  }

  /** The rules to try and to show. */
  rules(): readonly Candidate[] {
    const { trace, database, request } = this;
    const { rules } = database;
    if (!trace.isBrief || rules.all.length <= LONG_LIST) return rules.withAttribute(request.attribute);
    trace.note(database.span, 'access', 'Rules for other entries, attributes and people are not shown.');
    return rules.forRequest(request);
  }

  /** Likewise the clauses. */
  clausesOf(rule: CompiledRule): readonly CompiledClause[] {
    if (!this.trace.isBrief || rule.clauses.length <= LONG_LIST) return rule.clauses;
    this.clauses.note(rule.source.targetSpan, 'by', 'Clauses for other people are not shown.');
    return this.database.rules.byRequester.clausesOf(rule, this.request);
  }

  clause(clause: CompiledClause, matches: Truth, after: PrivilegeState): void {
    const step = {
      kind: 'clause',
      outcome: matchOutcome(matches),
      position: clause.position,
    } as const;
    const { span, control } = clause.source;
    if (matches !== true) {
      this.clauses.add(span, {
        ...step,
        reason: matches === false ? this.whyClauseFails(clause) : matches.reason,
      });
      return;
    }
    const access = formatPrivileges(surelyHeld(after));
    const facts = clause.conditions
      .filter(({ condition }) => condition.kind !== 'everyone')
      .map((each) => this.fact(each, true));
    const why = facts.length === 0 ? 'This is for everyone' : capitalized(listed(facts));
    this.clauses.add(span, {
      ...step,
      access,
      reason: `${why}, so access is ${access}${CONTROL_WORDS[control]}.`,
    });
  }

  endOfRule(rule: CompiledRule): void {
    if (rule.place.unreadable) return;
    const reason =
      'No clause ended the rule, so its unwritten last clause takes all access away. Later rules are not tried.';
    this.clauses.add(rule.source.targetSpan, {
      kind: 'implicit',
      outcome: 'matched',
      text: 'by * none',
      access: 'none',
      reason,
    });
  }

  /** Called after the rule's clauses. */
  rule({ source, place }: CompiledRule, applies: true | TargetPart | Unknown): void {
    const step = { kind: 'rule', position: place.position } as const;
    if (typeof applies === 'string') {
      this.trace.add(source.targetSpan, {
        ...step,
        outcome: 'skipped',
        reason: whyNot(applies, source.target, this.request),
      });
      return;
    }
    const reason = applies === true ? `It covers ${describeTarget(source.target)}.` : applies.reason;
    this.trace.add(source.targetSpan, {
      ...step,
      outcome: matchOutcome(applies),
      reason,
      steps: this.clauses.steps,
    });
    this.clauses = this.trace.nested();
  }

  endOfList({ span, lastRule, skippedGlobalRules }: Decision): void {
    const reason = skippedGlobalRules
      ? 'An earlier value of this attribute went past a global rule, after which slapd does not try the global rules again.'
      : lastRule
        ? 'The break finds no later rule that applies, so all that was gathered is lost.'
        : 'No rule applies, and what no rule grants is denied.';
    this.trace.add(span, {
      kind: 'implicit',
      outcome: 'matched',
      text: 'access to * by * none',
      access: 'none',
      reason,
    });
  }

  withoutRules({ span, decidedBy, granted }: Decision): void {
    const access = formatPrivileges(granted);
    const [text, reason] =
      decidedBy === 'rootdn'
        ? ['rootdn', `The requester is the rootdn of ${this.database.label}, to whom no rule applies.`]
        : [
            `access to * by * ${access}`,
            `No rule is written for ${this.database.label}, so slapd's default holds.`,
          ];
    this.trace.add(span, { kind: 'implicit', outcome: 'matched', text, access, reason });
  }

  private whyClauseFails(clause: CompiledClause): string {
    if (!clause.appliesToValue(this.request))
      return "It counts only for the value that is the requester's own DN.";
    const failed = clause.conditions.filter(({ test }) => test(this.request) === false);
    const surprises = failed.flatMap((each) => this.whyNoMember(each) ?? []);
    for (const surprise of surprises) this.trace.surprises.set(surprise, clause.source.span);
    return [`${capitalized(listed(failed.map((each) => this.fact(each, false))))}.`, ...surprises].join(' ');
  }

  private whyNoMember({ condition, expand }: CompiledCondition): string | undefined {
    if (condition.kind !== 'group') return undefined;
    const group = expand ? expand(this.request) : condition.dn;
    return typeof group === 'string'
      ? whyNotCounted(this.database.server, condition, group as NormalDn, this.request)
      : undefined;
  }

  private fact({ condition, expand }: CompiledCondition, holds: boolean): string {
    const expanded = expand?.(this.request);
    if (expand && expanded === undefined)
      return "the rule's captures do not make a valid DN or pattern of this clause";
    return describeCondition(condition, holds, expanded instanceof Unknown ? undefined : expanded);
  }
}
