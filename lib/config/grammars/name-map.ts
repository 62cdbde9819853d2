// `map` and `rwm-map`: attributes and classes that have other names on the other side.
import type { Grammar, GrammarContext } from '../grammar';
import { blockState, withLineCheck, oneOf, wordParser, sequence, text } from './combinators';
import { objectClass } from './names';

const ATTRIBUTE_NAME = /^([a-z][a-z\d-]*|\d+(\.\d+)*)$/i;

const mappedNames = blockState(() => ({ target: -1, names: new Set<string>() }));

/** Records a name, and says whether the current target had it already. */
function isTaken(key: string, context: GrammarContext): boolean {
  const state = mappedNames(context);
  const target = context.siblings.settings.findLastIndex(({ entry }) => entry.opensTarget);
  if (state.target !== target) Object.assign(state, { target, names: new Set() });
  return state.names.size === state.names.add(key.toLowerCase()).size;
}

const name = wordParser(text, () => ({ words: ['*'], names: ['attribute', 'class'] }));

export function nameMapGrammar(localClasses: 'must exist' | 'may be unknown'): Grammar<unknown> {
  return withLineCheck(
    sequence(oneOf('attribute', 'objectclass'), name, name),
    ([kind, first = '*', second], context, { args }) => {
      if (first === '*' && (second ?? '*') === '*') return undefined;
      const foreign = second === undefined || second === '*' ? first : second;
      const local = second === undefined ? undefined : first === '*' ? foreign : first;
      const names = local ? [local, foreign] : [foreign];
      if (kind === 'attribute') {
        if (names.some((each) => each.toLowerCase() === 'objectclass'))
          return 'The objectClass attribute cannot be mapped.';
        const badName = names.find((each) => !ATTRIBUTE_NAME.test(each) && !context.schema.describe(each));
        if (badName !== undefined) return `"${badName}" cannot be the name of an attribute.`;
      } else if (local && localClasses === 'must exist') {
        const word = args.find(({ value }) => value === local);
        if (word) objectClass(word, context);
      }
      const isRepeated =
        (!!local && isTaken(`${kind} local ${local}`, context)) ||
        isTaken(`${kind} foreign ${foreign}`, context);
      return isRepeated && 'One of these names is already mapped.';
    },
    'invalid-value',
  );
}
