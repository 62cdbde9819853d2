import { type Template, fillTemplate } from '@/lib/config/grammars/access/template';
import type { AccessTarget, Condition, DnSelector } from '@/lib/config/grammars/access/types';
import type { Span, Word } from '@/lib/config/syntax/types';
import { type Pattern, compilePatternCached } from '@/lib/ldap/pattern/pattern';
import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { limitsTable } from '@/lib/simulator/limits/resolve';
import type { LintContext } from '../../lint';
import { frontendAndDatabases, ownRules } from '../access-rules';

/** A piece of an access rule, a limits line or an identity mapping that selects entries or requesters. */
export type Selector =
  | { readonly kind: 'condition'; readonly condition: Condition; readonly target: AccessTarget }
  | { readonly kind: 'plain-dn'; readonly dn: string; readonly span: Span; readonly canExpand: boolean }
  | { readonly kind: 'dn-pattern' | 'other-pattern'; readonly pattern: Pattern; readonly span: Span }
  | { readonly kind: 'filter'; readonly filter: NonNullable<AccessTarget['filter']> }
  | { readonly kind: 'mapping-result'; readonly result: Word; readonly pattern: Pattern };

type Visit = (selector: Selector) => void;

/** The pattern of a `by dn.regex`, with stand-ins for its `$` references. */
function samplePattern(template: Template): string {
  return fillTemplate(template, ({ group }) => (group === 0 ? '^x$' : 'x')) ?? '';
}

/** slapd rewrites some patterns, such as `.+`, to `users` or `anonymous`. Returns that word. */
export function rewrittenKeyword(template: Template, source = samplePattern(template)): string | undefined {
  return (source === 'users' || source === 'anonymous') && source !== template.source ? source : undefined;
}

function visitDn(selector: DnSelector, span: Span, visit: Visit): void {
  if (selector.style === 'regex') visit({ kind: 'dn-pattern', pattern: selector.pattern, span });
  else visit({ kind: 'plain-dn', dn: selector.dn, span, canExpand: false });
}

function visitTarget({ dn, value, filter }: AccessTarget, visit: Visit): void {
  if (dn) visitDn(dn, dn.span, visit);
  if (value?.style === 'regex') visit({ kind: 'other-pattern', pattern: value.pattern, span: value.span });
  if (filter) visit({ kind: 'filter', filter });
}

function visitCondition(condition: Condition, target: AccessTarget, visit: Visit): void {
  visit({ kind: 'condition', condition, target });
  if (condition.kind === 'dn-regex') {
    const source = samplePattern(condition.pattern);
    if (source === '' || rewrittenKeyword(condition.pattern, source)) return;
    const pattern = compilePatternCached(source);
    if (pattern.ok) visit({ kind: 'dn-pattern', pattern: pattern.value, span: condition.span });
  } else if (condition.kind === 'group' || (condition.kind === 'dn' && condition.scope !== 'ending')) {
    const { dn, span } = condition;
    if (typeof dn === 'string') visit({ kind: 'plain-dn', dn, span, canExpand: true });
  }
}

/** Visits the selectors of all access rules, then of the limits lines, then of the identity mappings. */
export function walkSelectors({ config, server }: LintContext, visit: Visit): void {
  for (const rules of frontendAndDatabases(server).map(ownRules)) {
    for (const { target } of rules) visitTarget(target, visit);
    for (const { target, clauses } of rules)
      for (const { conditions } of clauses)
        for (const condition of conditions) visitCondition(condition, target, visit);
  }
  for (const database of server.databases)
    for (const { rule } of limitsTable(database).lines)
      if (rule.selector.kind === 'dn') visitDn(rule.selector.selector, rule.selector.span, visit);
  for (const { pattern, match, result } of rewriteProgramOf(config).rules) {
    if (!pattern) continue;
    visit({ kind: 'other-pattern', pattern, span: match.span });
    visit({ kind: 'mapping-result', result, pattern });
  }
}
