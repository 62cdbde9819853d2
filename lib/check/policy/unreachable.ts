import type { Diagnostic } from '@/lib/config/diagnostic';
import type { AccessRule, AccessTarget } from '@/lib/config/grammars/access/types';
import type { LimitSelector } from '@/lib/config/grammars/core/limits';
import type { Span } from '@/lib/config/syntax/types';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { selectsAttribute } from '@/lib/simulator/access/target';
import { attributesOf, findDeadParts } from '@/lib/analysis/reachability/dead';
import { ancestorsOf, dnCovers, enclosingScope, scopesMeet } from '@/lib/analysis/reachability/relations';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import { valueAt } from '@/lib/base/memo';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { warning } from '../lint';
import { type PolicyLint, blame, ownRules, sectionsOf } from './scope';

const MOST_TRIED = 50;

/** A global rule that one database hides may serve another, unless its DN lies in that database. */
function concernsOnly(store: SimulatedDatabase, { target: { dn } }: AccessRule): boolean {
  const scope = dn && enclosingScope(dn, store.server.schema);
  return !!scope && store.server.deciderOf(scope.dn) === store;
}

export const unreachableRules: PolicyLint = (server) => {
  const reported = new Set<Span>();
  return sectionsOf(server).flatMap((store) => {
    const own = new Set(ownRules(store));
    if (own.size === 0) return [];
    return findDeadParts(store).flatMap(({ kind, rule, span, cause }) => {
      if (reported.has(span) || !(own.has(rule) || concernsOnly(store, rule))) return [];
      reported.add(span);
      return kind === 'rule'
        ? blame(
            server,
            'unreachable-rule',
            span,
            cause,
            'This rule never applies: the rule on %s takes all that it covers first. Put the narrower rule first.',
          )
        : blame(
            server,
            'unreachable-clause',
            span,
            cause,
            'This clause never applies: everyone it is for has already been dealt with on %s.',
          );
    });
  });
};

function mayOverlap(a: AccessTarget, b: AccessTarget, schema: Schema): boolean {
  const [first, second] = [a, b].map(({ dn }) => dn && enclosingScope(dn, schema));
  if (first && second && !scopesMeet(first, second)) return false;
  const reaches = (from: AccessTarget, { attributes }: AccessTarget): boolean =>
    attributesOf(from).some(
      (attribute) => !attribute || !attributes || selectsAttribute(attributes.selectors, attribute) !== false,
    );
  return reaches(a, b) || reaches(b, a);
}

export const danglingBreaks: PolicyLint = (server) =>
  sectionsOf(server).flatMap((store) => {
    const ladder = store.rules.all.map(({ source }) => source);
    return ladder
      .slice(0, store.database ? store.rules.ownCount : undefined)
      .flatMap(({ target, clauses }, position) => {
        const breaks = clauses.filter(({ control }) => control === 'break');
        if (breaks.length === 0 || ladder.length - position > MOST_TRIED) return [];
        if (ladder.slice(position + 1).findLast((later) => mayOverlap(target, later.target, server.schema)))
          return [];
        return breaks.map(({ span }) =>
          warning(
            'dangling-break',
            span,
            'No later rule applies after this break, so it ends in denial, whatever was granted so far.',
          ),
        );
      });
  });

/** The keys under which an earlier selector that covers this one would be filed. The first is its own. */
function limitKeys(selector: LimitSelector, schema: Schema): string[] {
  if (selector.kind === 'group')
    return [`${selector.dn} ${selector.objectClass.oid} ${selector.attribute.name}`, 'users', 'everyone'];
  if (selector.kind !== 'dn') return [selector.kind, 'everyone'];
  const { subject, selector: part } = selector;
  const scope = enclosingScope(part, schema);
  const above = (scope ? ancestorsOf(scope.dn) : [])
    .filter((dn) => dn !== ROOT_DN)
    .map((dn) => `${subject} ${dn}`);
  const patterns = `${subject} patterns`;
  return [
    part.style === 'regex' ? patterns : `${subject} ${part.dn}`,
    patterns,
    ...above,
    ...(subject === 'self' ? ['users'] : []),
    'everyone',
  ];
}

function unreachableLimitsIn(store: SimulatedDatabase): Diagnostic[] {
  const { server } = store;
  const earlier = new Map<string, LimitSelector[]>();
  return limitsTable(store).lines.flatMap(({ rule: { selector, span } }) => {
    const keys = limitKeys(selector, server.schema);
    const both = earlier.has('users') ? earlier.get('anonymous')?.[0] : undefined;
    const hider = keys
      .flatMap((key) => earlier.get(key)?.slice(0, MOST_TRIED) ?? [])
      .find(
        (wide) =>
          wide.kind !== 'dn' ||
          (selector.kind === 'dn' && dnCovers(wide.selector, selector.selector, server.schema)),
      );
    valueAt(earlier, keys[0] ?? '', () => []).push(selector);
    const cause = (hider ?? both)?.span;
    return cause
      ? blame(
          server,
          'unreachable-limits',
          span,
          cause,
          'These limits never apply: the first line that matches wins, and %s matches everyone they are for.',
        )
      : [];
  });
}

export const unreachableLimits: PolicyLint = (server) => server.databases.flatMap(unreachableLimitsIn);

export const unreachableMappings: PolicyLint = (server) => {
  const { rules, ignored, maxPasses } = rewriteProgramOf(server.config);
  const code = 'unreachable-mapping';
  const found = ignored.map(({ span, reason }) => warning(code, span, `This line has no effect: ${reason}.`));
  // A rule that goes on may change the name that later ones see.
  const plainCount = rules.findIndex(({ actions }) => actions[0] !== 'stop');
  for (const [index, { pattern, span }] of rules
    .slice(0, plainCount < 0 ? undefined : plainCount + 1)
    .entries()) {
    const hider =
      pattern && rules.slice(0, Math.min(index, MOST_TRIED)).find((wide) => wide.pattern?.includes(pattern));
    if (hider)
      found.push(
        blame(
          server,
          code,
          span,
          hider.span,
          'This mapping never runs: only the first match counts, and %s matches every name that it does.',
        ),
      );
    else if (2 * index >= maxPasses)
      found.push(
        warning(
          code,
          span,
          `This mapping never runs: slapd gives up after the first ${Math.ceil(maxPasses / 2)}.`,
        ),
      );
  }
  return found;
};
