import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { CurrentName } from '../catalog/names';
import { type Grammar } from '../grammar';
import { hasSetting } from '../model/settings';
import type { Word } from '../syntax/types';
import { sliceWord, splitWord } from '../syntax/word';
import {
  type WordParser,
  allOrNone,
  withLineCheck,
  isTooNew,
  mapped,
  one,
  oneOf,
  each,
  wordParser,
  withWordCheck,
  sequence,
  warnOnly,
} from './combinators';
import { type LocalSearch, attribute, dnInDatabase, filter, localUrl } from './names';

const filterAttribute = warnOnly(attribute, 'No entry will match it.');

const uniqueUrl = withWordCheck(
  localUrl({
    attributes: 'allowed',
    base: dnInDatabase,
    filter: (word, context) => {
      const names = [...word.value.matchAll(/(?<=^|\()[\w;.-]+(?=[~<>]?=)/g)];
      for (const { 0: name, index } of names)
        filterAttribute(sliceWord(word, index, index + name.length), context);
      return filter(word, context);
    },
  }),
  (url) => url.scope === 'base' && 'A scope of base leaves nothing to compare with.',
);

export interface UniqueDomain {
  /** Taking all values away counts as a value too. */
  readonly isStrict: boolean;
  /** The listed attributes are the ones that need not be unique. */
  readonly ignores: boolean;
  readonly searches: readonly LocalSearch[];
}

const uniqueDomain: WordParser<UniqueDomain> = wordParser(
  (word: Word, context) => {
    const keywords =
      /^(ignore (serialize )?(strict )?|(serialize )?(strict (ignore )?)?)/i.exec(word.value)?.[0] ?? '';
    const at = keywords.toLowerCase().indexOf('serialize');
    if (at >= 0 && isTooNew('serialize', '2.5', sliceWord(word, at, at + 'serialize'.length), context))
      return undefined;
    const searches = allOrNone(
      splitWord(sliceWord(word, keywords.length), ' ').map((part) => uniqueUrl(part, context)),
    );
    return searches && { isStrict: /strict/i.test(keywords), ignores: /ignore/i.test(keywords), searches };
  },
  () => ({ words: ['ldap:///'] }),
);

const OLD_UNIQUE_NAMES: readonly CurrentName[] = [
  'unique_base',
  'unique_attributes',
  'unique_ignore',
  'unique_strict',
];
const MIXED_STYLES = 'unique_uri cannot be combined with the older unique_… directives.';

const ignoredDomain: WordParser<string> = (word, context) => {
  context.warn(
    'ineffective-value',
    word.span,
    'slapd reads only the first argument. Put them all in one pair of quotes.',
  );
  return word.value;
};

export const uniqueUriGrammar: Grammar<UniqueDomain> = withLineCheck(
  mapped(sequence(uniqueDomain, ignoredDomain), ([domain]) => domain),
  (_domain, { siblings }) => hasSetting(siblings, ...OLD_UNIQUE_NAMES) && MIXED_STYLES,
);

function oldUniqueGrammar<T>(base: Grammar<T>, ...excluded: CurrentName[]): Grammar<T> {
  return withLineCheck(base, (_value, { siblings }) => {
    if (hasSetting(siblings, 'unique_uri')) return MIXED_STYLES;
    return hasSetting(siblings, ...excluded) && 'unique_attributes and unique_ignore exclude each other.';
  });
}

export const uniqueBaseGrammar: Grammar<NormalDn> = oldUniqueGrammar(one(dnInDatabase, ROOT_DN));
export const uniqueAttributesGrammar: Grammar<AttributeDescription[]> = oldUniqueGrammar(
  each(attribute),
  'unique_ignore',
);
export const uniqueIgnoreGrammar: Grammar<AttributeDescription[]> = oldUniqueGrammar(
  each(attribute),
  'unique_attributes',
);

const strictWord = warnOnly(oneOf('TRUE', 'FALSE'), 'slapd takes it as FALSE.');

export const uniqueStrictGrammar: Grammar<boolean> = oldUniqueGrammar(
  one((word, context) => strictWord(word, context) === 'TRUE'),
);
