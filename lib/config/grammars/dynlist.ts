import type { AttributeDescription, ObjectClass } from '@/lib/ldap/schema/types';
import type { Grammar } from '../grammar';
import { isAtLeast } from '../release';
import { sliceWord } from '../syntax/word';
import {
  type WordParser,
  grammar,
  invalid,
  mapped,
  sequence,
  withLineCheck,
  withWordCheck,
  wordParser,
} from './combinators';
import { type LocalSearch, attribute, localUrl, objectClass, urlAttribute } from './names';

/** `[mapped:]member[+memberOf[@class][*]]` */
export interface DynamicMember {
  readonly member: AttributeDescription;
  /** The name under which the list shows the found entries' values of `member`. */
  readonly mapped?: AttributeDescription;
  readonly memberOf?: AttributeDescription;
  /** The class of the groups that store their members, and count for `memberOf` too. */
  readonly staticClass?: ObjectClass;
  readonly isNested?: boolean;
}

export interface DynamicList {
  readonly objectClass: ObjectClass;
  /** Which entries of the class are lists. */
  readonly restriction?: LocalSearch;
  readonly urlAttribute: AttributeDescription;
  /** Empty for a list that takes whole attributes from the entries that it finds. */
  readonly members: readonly DynamicMember[];
}

const dynamicMember: WordParser<DynamicMember> = wordParser(
  (word, context) => {
    const shape = isAtLeast(context.release, '2.5')
      ? /^(?:([^:]*):)?([^+]*)(?:\+([^@*]*)(?:@([^*]*))?(\*[^*]*)?)?$/d
      : /^(?:([^:]*):)?(.*)$/d;
    const groups = shape.exec(word.value)?.indices?.slice(1);
    if (!groups) return invalid(word, context, 'Expected [mapped:]member[+memberOf[@class][*]].');
    const part = <T>(index: number, parser: WordParser<T>): T | undefined => {
      const range = groups[index];
      return range && parser(sliceWord(word, ...range), context);
    };
    const parts = [part(0, attribute), part(1, attribute), part(2, attribute), part(3, objectClass)] as const;
    const [shown, member, memberOf, staticClass] = parts;
    if (!member || parts.some((value, index) => groups[index] && !value)) return undefined;
    return { member, mapped: shown, memberOf, staticClass, isNested: !!groups[4] };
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

function listOf(
  listClass: ObjectClass | undefined,
  restriction: LocalSearch | undefined,
  urls: AttributeDescription | undefined,
  members: readonly (DynamicMember | undefined)[],
): DynamicList | undefined {
  return (
    listClass &&
    urls && {
      objectClass: listClass,
      restriction,
      urlAttribute: urls,
      members: members.filter((each) => !!each),
    }
  );
}

const restrictedList = mapped(
  withLineCheck(
    sequence(objectClass, dynamicListUrl, urlAttribute, dynamicMember),
    (values) => values.length < 3 && 'The URL attribute is missing.',
    'missing-argument',
  ),
  ([listClass, restriction, urls, ...members]) => listOf(listClass, restriction, urls, members),
);

const plainList = mapped(
  sequence(objectClass, urlAttribute, dynamicMember),
  ([listClass, urls, ...members]) => listOf(listClass, undefined, urls, members),
);

const dynamicListOf = (second = ''): Grammar<DynamicList> =>
  /^ldap:\/\//i.test(second) ? restrictedList : plainList;

export const dynamicListGrammar: Grammar<DynamicList> = grammar(
  (directive, context) => dynamicListOf(directive.args[1]?.value)(directive, context),
  (before, partial) => dynamicListOf(before[1]).expects?.(before, partial) ?? {},
);
