import { countOf } from '@/lib/base/plural';
import type { Reference, Template } from '@/lib/config/grammars/access/template';
import type { AccessTarget, Condition } from '@/lib/config/grammars/access/types';
import type { Config } from '@/lib/config/model/types';
import type { Span, Word } from '@/lib/config/syntax/types';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import type { Schema } from '@/lib/ldap/schema/schema';
import { type Finding, defineLint } from '../../lint';
import { hasReference, keywordAt, changeStyleFix } from './plain-dn';
import { parseSampleSet } from './sample-set';
import { walkSelectors } from './selectors';

function whyUnfilled(
  { from, group }: Reference,
  { dn, value }: AccessTarget,
  { kind }: Condition,
): string | undefined {
  const name = from === 'dn' ? `$${group}` : `\${v${group}}`;
  const source = from === 'dn' ? dn : value;
  if (from === 'value' && kind === 'dn-regex') return `slapd does not fill ${name} in a pattern`;
  if (source?.style === 'regex') {
    const { groupCount } = source.pattern;
    return group > groupCount
      ? `${name} is always empty: the rule's pattern has ${countOf(groupCount, 'group')}`
      : undefined;
  }
  const mostFromScope =
    from === 'value' || kind === 'address' || value?.style === 'regex'
      ? -1
      : dn && dn.style !== 'base'
        ? 1
        : 0;
  return group > mostFromScope
    ? `Nothing fills ${name}: the rule has no ${from === 'dn' ? 'dn' : 'val'}.regex`
    : undefined;
}

function checkTemplate(template: Template, target: AccessTarget, condition: Condition): Finding[] {
  const problem =
    (template.broken && 'A ${ is never closed') ||
    (template.dropped &&
      `slapd drops "${template.dropped}", since it follows a single $. Write $$ for the sign itself`) ||
    template.references.map((reference) => whyUnfilled(reference, target, condition)).find(Boolean);
  return problem
    ? [{ span: condition.span, message: `${problem}, so this does not match whom it seems to.` }]
    : [];
}

function checkSet(template: Template, span: Span, schema: Schema): Finding[] {
  const isUnexpanded =
    template.references.length === 0 &&
    /\$\d/.test(template.parts.filter((part) => typeof part === 'string').join(''));
  if (!isUnexpanded || !parseSampleSet(template, schema).ok) return [];
  return [{ span, message: 'Without .expand, slapd leaves the $ in this set as it is.' }];
}

function checkCondition(condition: Condition, target: AccessTarget, schema: Schema): Finding[] {
  switch (condition.kind) {
    case 'dn':
    case 'group':
      if (typeof condition.dn === 'string' || (condition.kind === 'dn' && condition.scope === 'ending'))
        return [];
      return checkTemplate(condition.dn, target, condition);
    case 'dn-regex':
      return checkTemplate(condition.pattern, target, condition);
    case 'set':
      return [
        ...checkTemplate(condition.expression, target, condition),
        ...checkSet(condition.expression, condition.span, schema),
      ];
    case 'address':
      return checkTemplate(condition.text, target, condition);
    default:
      return [];
  }
}

function unexpandedDn(config: Config, span: Span): Finding {
  const keyword = keywordAt(config, span);
  const style = /^group/i.test(keyword) ? '.expand' : `${/\.\w+$/.exec(keyword)?.[0] ?? '.exact'},expand`;
  return {
    span,
    message: 'Without expand, slapd leaves the $ in this DN as it is, so it matches nobody.',
    fixes: [changeStyleFix(keyword, span, style)],
  };
}

function checkMappingResult(result: Word, { groupCount }: Pattern): Finding[] {
  return [...result.value.matchAll(/[$%](?:[$%]|(\d))/g)]
    .filter(([, group]) => Number(group) > groupCount)
    .map(({ 0: name, index }) => ({
      span: result.spanOf(index, index + 2),
      message: `${name} is always empty: the pattern has ${countOf(groupCount, 'group')}.`,
    }));
}

export const badReference = defineLint({
  code: 'bad-reference',
  topic: 'access',
  title: 'A $ reference that slapd cannot fill',
  reason:
    'A `$2` with no second group, a `$1` in a DN or set without `expand`, or text after a single `$`, which slapd drops.',
  walk: walkSelectors,
  check(selector, { config }) {
    if (selector.kind === 'condition')
      return checkCondition(selector.condition, selector.target, config.schema);
    if (selector.kind === 'mapping-result') return checkMappingResult(selector.result, selector.pattern);
    return selector.kind === 'plain-dn' && hasReference(selector)
      ? [unexpandedDn(config, selector.span)]
      : [];
  },
});
