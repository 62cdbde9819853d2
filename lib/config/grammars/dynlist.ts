import type { Grammar } from '../grammar';
import { isAtLeast } from '../release';
import { sliceWord } from '../syntax/word';
import {
  type WordParser,
  allOrNone,
  grammar,
  invalid,
  sequence,
  withLineCheck,
  withWordCheck,
  wordParser,
} from './combinators';
import { attribute, localUrl, objectClass, urlAttribute } from './names';

/** `[mapped:]member[+memberOf[@class][*]]` */
const dynamicMember: WordParser<unknown> = wordParser(
  (word, context) => {
    const shape = isAtLeast(context.release, '2.5')
      ? /^(?:([^:]*):)?([^+]*)(?:\+([^@*]*)(?:@([^*]*))?(?:\*[^*]*)?)?$/d
      : /^(?:([^:]*):)?(.*)$/d;
    const groups = shape.exec(word.value)?.indices?.slice(1);
    if (!groups) return invalid(word, context, 'Expected [mapped:]member[+memberOf[@class][*]].');
    return allOrNone(
      groups.map((range, index) =>
        range ? (index === 3 ? objectClass : attribute)(sliceWord(word, ...range), context) : '',
      ),
    );
  },
  (partial) => ({
    names: [partial.includes('@') ? 'class' : 'attribute'],
    offset: partial.search(/[^:+@]*$/),
  }),
);

const dynamicListUrl = withWordCheck(
  localUrl({ attributes: 'refused' }),
  (url) => !!url.extensions.length && 'This URL must not have extensions.',
);

function dynamicListOf(second = ''): Grammar<unknown[]> {
  return /^ldap:\/\//i.test(second)
    ? withLineCheck(
        sequence(objectClass, dynamicListUrl, urlAttribute, dynamicMember),
        (values) => values.length < 3 && 'The URL attribute is missing.',
        'missing-argument',
      )
    : sequence(objectClass, urlAttribute, dynamicMember);
}

export const dynamicListGrammar: Grammar<unknown[]> = grammar(
  (directive, context) => dynamicListOf(directive.args[1]?.value)(directive, context),
  (before, partial) => dynamicListOf(before[1]).expects?.(before, partial) ?? {},
);
