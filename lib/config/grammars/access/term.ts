import type { Scope } from '@/lib/ldap/dn/normal-dn';
import type { GrammarContext } from '../../grammar';
import { withSuggestion } from '../../suggest';
import type { Word } from '../../syntax/types';
import { sliceWord } from '../../syntax/word';

/** A word of the form `name[.style][=value]`. */
export interface Term {
  readonly word: Word;
  readonly name: Word;
  readonly style: Word | undefined;
  readonly value: Word | undefined;
}

export const SCOPE_STYLES: ReadonlyMap<string, Scope> = new Map([
  ['exact', 'base'],
  ['base', 'base'],
  ['baseobject', 'base'],
  ['one', 'one'],
  ['onelevel', 'one'],
  ['subtree', 'sub'],
  ['sub', 'sub'],
  ['children', 'children'],
]);

export function splitTerm(word: Word): Term {
  const equals = word.value.indexOf('=');
  const end = equals < 0 ? word.value.length : equals;
  const dot = word.value.indexOf('.');
  const hasStyle = dot >= 0 && dot < end;
  return {
    word,
    name: equals < 0 && !hasStyle ? word : sliceWord(word, 0, hasStyle ? dot : end),
    style: hasStyle ? sliceWord(word, dot + 1, end) : undefined,
    value: equals < 0 ? undefined : sliceWord(word, equals + 1),
  };
}

export function unknownStyle(style: Word, known: Iterable<string>, context: GrammarContext): undefined {
  const message = `There is no style "${style.value}" here.`;
  context.error('invalid-value', style.span, ...withSuggestion(message, style, known));
  return undefined;
}

/** slapd takes the spaces after each comma out of a pattern, since a normalised DN has none. */
export function withoutCommaSpaces(word: Word): Word {
  if (!word.value.includes(', ')) return word;
  const dropped = [...word.value.matchAll(/(?<=, *) /g)].map(({ index }) => index);
  return sliceWord(word, 0, word.value.length, dropped);
}
