import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { GrammarContext } from '../../grammar';
import { isAtLeast } from '../../release';
import { withSuggestion } from '../../suggest';
import type { Word } from '../../syntax/types';
import { allOrNone, invalid, listOf } from '../combinators';
import { OPERATION_NAMES } from '../core/restrictions';
import { dn, filter, pattern } from '../names';
import { attributeSelector } from './attribute-selector';
import { SCOPE_STYLES, type Term, splitTerm, unknownStyle, withoutCommaSpaces } from './term';
import type { AccessTarget, DnSelector } from './types';
import { readValueSelector } from './value-selector';

const MATCHES_EVERYTHING = /^(\*|\^?\.\*\${0,2})$/;

/** `null` stands for every entry. */
function readDn({ style }: Term, value: Word, context: GrammarContext): DnSelector | null | undefined {
  const name = style?.value.toLowerCase() || (context.release === '2.1' ? 'regex' : 'base');
  if (name === 'regex') {
    if (value.value === '') return { style: 'base', dn: ROOT_DN };
    if (MATCHES_EVERYTHING.test(value.value)) return null;
    const compiled = pattern(withoutCommaSpaces(value), context);
    return compiled && { style: 'regex', pattern: compiled };
  }
  const scope = SCOPE_STYLES.get(name);
  if (!scope) return style && unknownStyle(style, [...SCOPE_STYLES.keys(), 'regex'], context);
  if (value.value === '*' || (scope === 'sub' && value.value === '')) return null;
  const base = dn(value, context);
  return base === undefined ? undefined : { style: scope, dn: base };
}

/** The part of the target that one term gives, or undefined after a report. */
function readPart(term: Term, soFar: AccessTarget, context: GrammarContext): AccessTarget | undefined {
  const { word, value } = term;
  const { span } = word;
  const name = term.name.value.toLowerCase();
  if (word.value === '*') return {};
  if (!value) {
    const message = `Expected *, dn=, filter=, attrs= or by, not "${word.value}".`;
    context.error('invalid-value', span, ...withSuggestion(message, word, ['by']));
    return undefined;
  }
  if (name === 'dn') {
    const selector = readDn(term, value, context);
    return selector === null ? {} : selector && { dn: { span, ...selector } };
  }
  if (name === 'filter') {
    const parsed = filter(value, context);
    return parsed && { filter: { filter: parsed, span } };
  }
  if (name === 'attrs' || name === 'attr') {
    const selectors = listOf(attributeSelector)(value, context);
    return (
      selectors && { attributes: { selectors: [...(soFar.attributes?.selectors ?? []), ...selectors], span } }
    );
  }
  if (name.startsWith('val')) {
    if (soFar.value) return invalid(word, context, 'A rule can have only one val.');
    const selector = readValueSelector(term, value, soFar.attributes?.selectors ?? [], context);
    return selector && { value: { span, ...selector } };
  }
  if (name === 'op' && isAtLeast(context.release, '2.7')) {
    const isNamed = OPERATION_NAMES.includes(value.value.toLowerCase());
    return { operations: { names: [isNamed ? value.value.toLowerCase() : 'extended'], span } };
  }
  if (name === 'control' && isAtLeast(context.release, '2.7')) return { control: { oid: value.value, span } };
  const message = `A rule selects by dn, filter, attrs or val, not by "${term.name.value}".`;
  context.error(
    'invalid-value',
    term.name.span,
    ...withSuggestion(message, term.name, ['dn', 'filter', 'attrs', 'val']),
  );
  return undefined;
}

/** Reads the words between `to` and the first `by`. */
export function readTarget(words: readonly Word[], context: GrammarContext): AccessTarget | undefined {
  const target: AccessTarget = {};
  let hasDn = false;
  let hasBadAttributes = false;
  const parts = words.map((word) => {
    const term = splitTerm(word);
    const name = term.name.value.toLowerCase();
    if (word.value === '*' || (name === 'dn' && term.value)) {
      if (hasDn) return invalid(word, context, 'A rule can have only one * or dn.');
      hasDn = true;
    }
    // A value cannot be judged without its attribute, whose error is already reported.
    if (hasBadAttributes && name.startsWith('val')) return undefined;
    const part = readPart(term, target, context);
    hasBadAttributes ||= !part && name.startsWith('attr');
    // In V8, adding to a leading spread gives each object its own shape, which slows all that read it.
    Object.assign(target, part);
    return part;
  });
  return allOrNone(parts) && target;
}
