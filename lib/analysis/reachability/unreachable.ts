import type { AccessClause, AccessRule, AccessTarget } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { descriptionOf } from '@/lib/ldap/schema/description';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { EarlierRules, requesterSetsOf, mayShadow, ruleThatStops, matchesAll } from './earlier-rules';

/** A rule or clause that no request can reach. */
export interface UnreachablePart {
  readonly kind: 'rule' | 'clause';
  readonly rule: AccessRule;
  /** A rule's `targetSpan`, or a clause's span. */
  readonly span: Span;
  /** The earlier rule or clause that makes it unreachable. */
  readonly cause: Span;
}

const MAX_CLAUSES_TRIED = 64;

/** The attributes that a target covers. `undefined` stands for those that cannot be listed. */
export function attributesOf({ attributes }: AccessTarget): (AttributeDescription | undefined)[] {
  return (
    attributes?.selectors.flatMap((selector) => {
      if (selector.kind === 'attribute') return selector.attribute;
      if (
        selector.kind === 'unknown' ||
        selector.excluded ||
        selector.objectClass.name === 'extensibleObject'
      )
        return [undefined];
      return [...selector.objectClass.must, ...selector.objectClass.may].map((type) => descriptionOf(type));
    }) ?? [undefined]
  );
}

/** The last of the lines that together make a part unreachable, or undefined if some request gets past them. */
function causeOf(spans: readonly (Span | undefined)[]): Span | undefined {
  return spans.includes(undefined)
    ? undefined
    : spans.toSorted((a, b) => (a?.start ?? 0) - (b?.start ?? 0)).at(-1);
}

/** The clauses before the one at `index` that may end the rule for some of its requesters. */
function terminatingClausesBefore(
  { clauses }: AccessRule,
  clause: AccessClause,
  index: number,
): AccessClause[] {
  const terminating: AccessClause[] = [];
  for (let at = Math.max(index - MAX_CLAUSES_TRIED, 0); at < index; at++) {
    const each = clauses[at];
    if (!each || each.control === 'continue' || (each.ownValueOnly && !clause.ownValueOnly)) continue;
    if (mayShadow(each, clause)) terminating.push(each);
  }
  return terminating;
}

function hiddenInRule(clause: AccessClause, terminating: readonly AccessClause[]): Span | undefined {
  if (terminating.length === 0) return undefined;
  const causes = requesterSetsOf(clause).map(
    (requesters) => terminating.find((earlier) => matchesAll(earlier, requesters, true))?.span,
  );
  // `by * none` after both `users` and `anonymous` only spells out what slapd does anyway.
  const isExplicitDefault = clause.grant.adds === 0 && clause.control === 'stop' && new Set(causes).size > 1;
  return isExplicitDefault ? undefined : causeOf(causes);
}

function unreachablePartsOf(rule: AccessRule, earlierRules: EarlierRules): UnreachablePart[] {
  const coverings = attributesOf(rule.target).map((attribute) =>
    earlierRules.covering(rule.target, attribute),
  );
  const isCovered = coverings.length > 0 && coverings.every((covering) => covering.length > 0);
  const hiddenByRules = (clause: AccessClause): Span | undefined =>
    isCovered
      ? causeOf(
          requesterSetsOf(clause).flatMap((requesters) =>
            coverings.map((covering) => ruleThatStops(covering, requesters)?.targetSpan),
          ),
        )
      : undefined;

  const [first] = rule.clauses;
  const cause = isCovered && first && hiddenByRules({ ...first, conditions: [], ownValueOnly: false });
  if (cause) return [{ kind: 'rule', rule, span: rule.targetSpan, cause }];
  const unreachable: UnreachablePart[] = [];
  rule.clauses.forEach((clause, index) => {
    const hiddenBy =
      hiddenInRule(clause, terminatingClausesBefore(rule, clause, index)) ?? hiddenByRules(clause);
    if (hiddenBy) unreachable.push({ kind: 'clause', rule, span: clause.span, cause: hiddenBy });
  });
  return unreachable;
}

/** Calls `visit` for each readable rule, with the rules before it. */
export function walkRules(
  database: SimulatedDatabase,
  visit: (rule: AccessRule, before: EarlierRules) => void,
): void {
  const earlierRules = new EarlierRules(database);
  for (const { source, place } of database.rules.all) {
    if (place.unreadable) continue;
    visit(source, earlierRules);
    earlierRules.add(source);
  }
}

/**
 * The rules and clauses that are unreachable in one database, whatever the data. A global rule may still be
 * reached in another.
 */
export function findUnreachableParts(database: SimulatedDatabase): UnreachablePart[] {
  const unreachable: UnreachablePart[] = [];
  walkRules(database, (rule, before) => unreachable.push(...unreachablePartsOf(rule, before)));
  return unreachable;
}
