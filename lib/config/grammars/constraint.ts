import type { Filter } from '@/lib/ldap/filter/filter';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Grammar } from '../grammar';
import {
  type WordParser,
  grammar,
  listOf,
  mapped,
  matching,
  oneOf,
  option,
  sequence,
  text,
  warnOnly,
  withNewWords,
  wordParser,
} from './combinators';
import { type LocalSearch, attribute, caseExactPattern, dnInDatabase, filter, localUrl } from './names';

type ConstraintTest =
  | { readonly kind: 'regex' | 'negregex'; readonly pattern: Pattern }
  | { readonly kind: 'size' | 'count'; readonly most: number }
  | { readonly kind: 'uri'; readonly search: LocalSearch }
  | { readonly kind: 'set'; readonly expression: string };

export interface Constraint {
  readonly attributes: readonly AttributeDescription[];
  readonly test: ConstraintTest;
  /** The entries for which it holds, if not for all. */
  readonly restriction: LocalSearch | undefined;
}

function testFrom<T>(base: WordParser<T>, shape: (value: T) => ConstraintTest): WordParser<ConstraintTest> {
  return wordParser((word, context) => {
    const value = base(word, context);
    return value === undefined ? undefined : shape(value);
  }, base.expects);
}

const amount = matching(/^\s*[+-]?\d*$/, 'a number');
/** slapd reads it without a sign, so a negative one is huge. */
const mostOf = (digits: string): number => (Number(digits) < 0 ? Infinity : Number(digits) || 0);

// slapd looks only at the brackets of this filter until it uses it.
const constraintFilter: WordParser<Filter | string> = (word, context) =>
  /^\(.*[^)]$|^\($/s.test(word.value)
    ? filter(word, context)
    : warnOnly(filter, 'The constraint will fail.')(word, context);

const setTest = testFrom(text, (expression) => ({ kind: 'set', expression }));

const TESTS = new Map(
  Object.entries({
    regex: testFrom(caseExactPattern, (pattern) => ({ kind: 'regex', pattern })),
    negregex: testFrom(caseExactPattern, (pattern) => ({ kind: 'negregex', pattern })),
    size: testFrom(amount, (digits) => ({ kind: 'size', most: mostOf(digits) })),
    count: testFrom(amount, (digits) => ({ kind: 'count', most: mostOf(digits) })),
    uri: testFrom(localUrl({ attributes: 'required', filter: constraintFilter }), (search) => ({
      kind: 'uri',
      search,
    })),
    set: setTest,
  }),
);
const testName = withNewWords(oneOf(...TESTS.keys()), '2.5', 'negregex');
const restriction = option({ 'restrict=': localUrl({ attributes: 'refused', base: dnInDatabase }) });

function constraintOf(name = ''): Grammar<Constraint> {
  const words = sequence(listOf(attribute), testName, TESTS.get(name.toLowerCase()) ?? setTest, restriction);
  return mapped(
    words,
    ([attributes, , test, ...options]) =>
      attributes &&
      test && { attributes, test, restriction: options.at(-1)?.value as LocalSearch | undefined },
  );
}

export const constraintGrammar: Grammar<Constraint> = grammar(
  (directive, context) => constraintOf(directive.args[1]?.value)(directive, context),
  (before, partial) => constraintOf(before[1]).expects?.(before, partial) ?? {},
);
