// Grammars of the backends that keep entries on disk.
import type { AttributeDescription, AttributeType } from '@/lib/ldap/schema/types';
import type { Grammar, GrammarContext } from '../grammar';
import { isAtLeast } from '../release';
import type { Word } from '../syntax/types';
import { splitWord } from '../syntax/word';
import {
  type WordParser,
  blockState,
  grammar,
  invalid,
  listOf,
  matching,
  one,
  oneOf,
  withWordCheck,
  sequence,
  wordOr,
} from './combinators';
import { attribute } from './names';
import { unsignedLong } from './numbers';

const indexKinds = listOf(
  oneOf(
    'eq',
    'sub',
    'pres',
    'approx',
    'subinitial',
    'subany',
    'subfinal',
    'substr',
    'notags',
    'nolang',
    'nosubtypes',
  ),
);
const attributeOrDefault = wordOr(['default'], attribute);

export interface Index {
  readonly attributes: readonly AttributeDescription[];
  readonly kinds: readonly string[];
}

const indexState = blockState(() => ({ indexed: new Set<AttributeDescription>(), defaults: [] as string[] }));

export function supportsIndex({ equality, substrings }: AttributeType, kind: string): boolean {
  if (kind === 'eq') return !!equality?.indexable;
  if (kind === 'approx') return !!equality?.approximate;
  return !kind.startsWith('sub') || !!substrings?.indexable;
}

function checkIndex(
  word: Word,
  target: AttributeDescription,
  kinds: readonly string[],
  context: GrammarContext,
): void {
  const { indexed } = indexState(context);
  const unsupported = kinds.find((kind) => !supportsIndex(target.type, kind));
  if (target.type.name === 'entryDN' || /;binary\b/i.test(target.name)) {
    context.error('unusable-index', word.span, `${target.name} cannot be indexed.`);
  } else if (unsupported) {
    context.error(
      'unusable-index',
      word.span,
      `${target.name} has no matching rule that can serve an index of type ${unsupported}.`,
    );
  } else if (indexed.has(target)) {
    const report = isAtLeast(context.release, '2.4') ? context.error : context.warn;
    report(
      'duplicate-definition',
      word.span,
      `${target.name} is already indexed. Give all its index types on one line.`,
    );
  }
  indexed.add(target);
}

export const indexGrammar: Grammar<Index> = grammar(
  ({ keyword, args: [names, kindList] }, context) => {
    const { defaults } = indexState(context);
    const kinds = kindList ? indexKinds(kindList, context) : [...defaults];
    if (!names || !kinds) return undefined;
    if (kinds.length === 0 && !context.isModification) {
      context.error(
        'missing-argument',
        keyword.span,
        'This index needs a type such as eq, or an "index default" before it.',
      );
      return undefined;
    }
    const attributes: AttributeDescription[] = [];
    for (const word of splitWord(names, ',')) {
      const target = attributeOrDefault(word, context);
      if (target === 'default') defaults.push(...kinds);
      else if (target) {
        checkIndex(word, target, kinds, context);
        attributes.push(target);
      }
    }
    return { attributes, kinds };
  },
  sequence(listOf(attributeOrDefault), indexKinds).expects,
);

const multivalAttributes = blockState(() => new Set<AttributeDescription>());

const multivalAttribute = withWordCheck(attributeOrDefault, (target, context) => {
  if (target === 'default') return undefined;
  const seen = multivalAttributes(context);
  return seen.size === seen.add(target).size && `${target.name} already has a multival line.`;
});

const thresholds: WordParser<string> = (word, context) => {
  const [, high, low] = /^\+?(\d+),\+?(\d+)$/.exec(word.value)?.map(Number) ?? [];
  return Number(low) <= Number(high)
    ? word.value
    : invalid(word, context, 'Expected <high>,<low>, with the high one first.');
};

export const multivalGrammar = sequence(listOf(multivalAttribute), thresholds);

const symbolicMode = matching(/^-([r-][w-][x-]){3}$/, 'a mode such as 0600 or -rw-------');

export const modeGrammar = one<string | number>((word, context) =>
  (/^\d/.test(word.value) ? unsignedLong : symbolicMode)(word, context),
);
