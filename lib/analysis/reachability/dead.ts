import type { AccessClause, AccessRule, AccessTarget } from '@/lib/config/grammars/access/types';
import type { Span } from '@/lib/config/syntax/types';
import { descriptionOf } from '@/lib/ldap/schema/description';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { Shadows, audiencesOf, mayTakeFrom, stopperOf, takesAll } from './shadows';

/** A rule or clause that no request can reach. */
export interface DeadPart {
  readonly kind: 'rule' | 'clause';
  readonly rule: AccessRule;
  /** A rule's `targetSpan`, or a clause's span. */
  readonly span: Span;
  /** What hides it. */
  readonly cause: Span;
}

const MOST_CLAUSES_TRIED = 64;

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

/** The last of the lines that hide a part between them, or undefined if anything gets past. */
function causeOf(spans: readonly (Span | undefined)[]): Span | undefined {
  return spans.includes(undefined)
    ? undefined
    : spans.toSorted((a, b) => (a?.start ?? 0) - (b?.start ?? 0)).at(-1);
}

/** The clauses before the one at `index` that may end the rule for some of its requesters. */
function endersBefore({ clauses }: AccessRule, clause: AccessClause, index: number): AccessClause[] {
  const enders: AccessClause[] = [];
  for (let at = Math.max(index - MOST_CLAUSES_TRIED, 0); at < index; at++) {
    const each = clauses[at];
    if (!each || each.control === 'continue' || (each.ownValueOnly && !clause.ownValueOnly)) continue;
    if (mayTakeFrom(each, clause)) enders.push(each);
  }
  return enders;
}

function hiddenInRule(clause: AccessClause, enders: readonly AccessClause[]): Span | undefined {
  if (enders.length === 0) return undefined;
  const causes = audiencesOf(clause).map(
    (audience) => enders.find((ender) => takesAll(ender, audience, true))?.span,
  );
  // `by * none` after both `users` and `anonymous` only spells out what slapd does anyway.
  const isFormality = clause.grant.adds === 0 && clause.control === 'stop' && new Set(causes).size > 1;
  return isFormality ? undefined : causeOf(causes);
}

function deadPartsOf(rule: AccessRule, shadows: Shadows): DeadPart[] {
  const coverings = attributesOf(rule.target).map((attribute) => shadows.covering(rule.target, attribute));
  const isCovered = coverings.length > 0 && coverings.every((covering) => covering.length > 0);
  const hiddenByRules = (clause: AccessClause): Span | undefined =>
    isCovered
      ? causeOf(
          audiencesOf(clause).flatMap((audience) =>
            coverings.map((covering) => stopperOf(covering, audience)?.targetSpan),
          ),
        )
      : undefined;

  const [first] = rule.clauses;
  const cause = isCovered && first && hiddenByRules({ ...first, conditions: [], ownValueOnly: false });
  if (cause) return [{ kind: 'rule', rule, span: rule.targetSpan, cause }];
  const dead: DeadPart[] = [];
  rule.clauses.forEach((clause, index) => {
    const hiddenBy = hiddenInRule(clause, endersBefore(rule, clause, index)) ?? hiddenByRules(clause);
    if (hiddenBy) dead.push({ kind: 'clause', rule, span: clause.span, cause: hiddenBy });
  });
  return dead;
}

/** Calls `visit` for each readable rule, with the rules before it. */
export function walkRules(
  store: SimulatedDatabase,
  visit: (rule: AccessRule, before: Shadows) => void,
): void {
  const shadows = new Shadows(store);
  for (const { source, place } of store.rules.all) {
    if (place.unreadable) continue;
    visit(source, shadows);
    shadows.add(source);
  }
}

/** What is surely unreachable in one database's ladder, whatever the data. A global rule may still serve another. */
export function findDeadParts(store: SimulatedDatabase): DeadPart[] {
  const dead: DeadPart[] = [];
  walkRules(store, (rule, before) => dead.push(...deadPartsOf(rule, before)));
  return dead;
}
