import { assertionValue, isUsableWith } from '@/lib/ldap/matching/rules';
import { SYNTAX_OIDS } from '@/lib/ldap/matching/syntaxes';
import type { GrammarContext } from '../../grammar';
import type { Word } from '../../syntax/types';
import { sliceWord } from '../../syntax/word';
import { invalid } from '../combinators';
import { dn, pattern } from '../names';
import { SCOPE_STYLES, type Term, unknownStyle } from './term';
import type { AttributeSelector, ValueSelector } from './types';

/** Reads `val[/rule][.style]=value`, which narrows the one attribute named before it. */
export function readValueSelector(
  { word, name, style }: Term,
  value: Word,
  attributes: readonly AttributeSelector[],
  context: GrammarContext,
): ValueSelector | undefined {
  const [only] = attributes;
  if (attributes.length === 1 && only?.kind === 'unknown') return undefined;
  if (attributes.length !== 1 || only?.kind !== 'attribute') {
    return invalid(word, context, 'val needs attrs= with exactly one attribute before it.');
  }
  const { type } = only.attribute;
  const slash = name.value.indexOf('/');
  const ruleName = slash < 0 ? undefined : sliceWord(name, slash + 1);
  const rule = ruleName ? context.schema.matchingRule(ruleName.value) : type.equality;
  if (ruleName && !rule) return invalid(ruleName, context, `There is no matching rule "${ruleName.value}".`);
  if (ruleName && rule && !isUsableWith(rule, type)) {
    return invalid(ruleName, context, `The matching rule ${rule.name} does not suit ${type.name}.`);
  }

  const styleName = style?.value.toLowerCase() ?? 'exact';
  if (styleName === 'regex') {
    const compiled = pattern(value, context);
    return compiled && { style: 'regex', pattern: compiled };
  }
  const scope = SCOPE_STYLES.get(styleName);
  if (scope && type.syntax.oid === SYNTAX_OIDS.dn) {
    const base = dn(value, context);
    return base === undefined ? undefined : { style: scope, dn: base };
  }
  if (style && styleName !== 'exact' && styleName !== 'base') {
    return scope
      ? invalid(style, context, `The style ${styleName} needs an attribute that holds DNs.`)
      : unknownStyle(style, [...SCOPE_STYLES.keys(), 'regex'], context);
  }
  if (!rule)
    return invalid(word, context, `${type.name} has no equality rule, so its values cannot be compared.`);
  const normal = assertionValue(rule, value.value, context.schema);
  if (normal === undefined) return invalid(value, context, `This is not a valid value of ${type.name}.`);
  return { style: 'equal', value: normal, rule };
}
