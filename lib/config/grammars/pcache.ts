// Grammars of the proxy cache, whose lines refer to each other by number.
import { BACKENDS } from '../catalog/modules';
import type { Grammar } from '../grammar';
import { hasSetting } from '../model/settings';
import { sliceWord } from '../syntax/word';
import {
  type WordParser,
  allOrNone,
  blockState,
  withLineCheck,
  invalid,
  withPrerequisite,
  oneOf,
  wordParser,
  withWordCheck,
  sequence,
  text,
  wordOr,
} from './combinators';
import { onlyOnce } from './core/server';
import { searchScope } from './core/syncrepl';
import { attribute, dn } from './names';
import { decimal, duration } from './numbers';

const cache = blockState(() => ({
  setCount: Infinity,
  sets: new Set<number>(),
  templates: new Set<string>(),
}));

const cacheBackend = withWordCheck(
  oneOf(...BACKENDS.keys()),
  (type, { release }) =>
    !BACKENDS.get(type)?.releases.includes(release) && `OpenLDAP ${release} has no ${type} backend.`,
);

export const cacheGrammar = onlyOnce(
  withLineCheck(
    sequence(cacheBackend, decimal(1), decimal(1, 500), decimal(1), duration()),
    ([, maxEntries = 0, setCount = 0, entryLimit = 0], context) => {
      cache(context).setCount = setCount;
      return entryLimit > maxEntries && 'The entries of one query cannot exceed those of the whole cache.';
    },
    'invalid-value',
  ),
);

function afterCache<T>(base: Grammar<T>): Grammar<T> {
  return withPrerequisite(base, ({ siblings }) => hasSetting(siblings, 'pcache'), 'a pcache line');
}

const newSet = withWordCheck(decimal(0), (index, context) => {
  const { setCount, sets } = cache(context);
  sets.add(index);
  return index >= setCount && `The pcache line allows sets 0 to ${setCount - 1}.`;
});

const knownSet = withWordCheck(
  decimal(0),
  (index, context) =>
    !context.isModification &&
    !cache(context).sets.has(index) &&
    `No earlier pcacheAttrset has the number ${index}.`,
);

const cachedAttribute: WordParser<unknown> = wordParser<unknown>(
  (word, context) => (/^undef:/i.test(word.value) ? word.value : attribute(word, context)),
  attribute.expects,
);

export const attributeSetGrammar = withLineCheck(
  afterCache(sequence(newSet, wordOr(['*', '+', '1.1'], cachedAttribute))),
  (values: unknown[]) =>
    values.length > 2 && values.includes('1.1') && '1.1 means no attributes, so it must stand alone.',
  'invalid-value',
);

/** A filter with its values left out. */
const template: WordParser<string> = (word, context) => {
  const names = [...word.value.matchAll(/[(&|)]*([^=]*?)[<>]?=[^)]?/dg)].flatMap(({ indices }) =>
    indices?.[1] ? [indices[1]] : [],
  );
  if (names.length === 0)
    return invalid(word, context, 'Expected a filter without values, such as (&(sn=)(givenName=)).');
  return allOrNone(names.map((range) => attribute(sliceWord(word, ...range), context))) && word.value;
};

export const templateGrammar = withLineCheck(
  afterCache(sequence(template, knownSet, duration())),
  ([filter, set], context) => {
    cache(context).templates.add(`${set} ${filter}`);
    return undefined;
  },
);

export const cachedBindGrammar: Grammar<unknown> = withLineCheck(
  sequence(text, knownSet, duration(), searchScope, dn),
  ([filter = '', set], context) =>
    !cache(context).templates.has(`${set} ${filter.replace(/=[^)]*/g, '=')}`) &&
    'No earlier pcacheTemplate has this filter and this set.',
  'missing-prerequisite',
);
