import { withSuggestion } from '../../suggest';
import { sliceWord } from '../../syntax/word';
import { type WordParser, wordParser } from '../combinators';
import { adviceOnDefiners } from '../names';
import type { AttributeSelector } from './types';

/** One item of an `attrs=` list: an attribute, `-attribute`, a class, `@class`, `+class` or `!class`. */
export const attributeSelector: WordParser<AttributeSelector> = wordParser<AttributeSelector>(
  (word, context) => {
    const { schema } = context;
    const sign = /^[-@+!]/.exec(word.value)?.[0] ?? '';
    const name = sign ? sliceWord(word, 1) : word;
    const mayBeAttribute = sign === '' || sign === '-';
    const attribute = mayBeAttribute ? schema.describe(name.value) : undefined;
    if (attribute) return { kind: 'attribute', attribute, exact: sign === '-' };
    const objectClass = sign === '-' ? undefined : schema.objectClass(name.value);
    if (objectClass) return { kind: 'class', objectClass, excluded: sign === '!' };

    const [code, noun, known] = mayBeAttribute
      ? (['unknown-attribute', 'attribute', schema.attributeTypes] as const)
      : (['unknown-class', 'object class', schema.objectClasses] as const);
    const message = `The schema has no ${noun} "${name.value}" at this point.`;
    const candidates = known.flatMap(({ names }) => names);
    const advice = adviceOnDefiners(name.value, context.release);
    if (advice) context.unknownName(code, name.span, `${message} ${advice}`);
    else context.unknownName(code, name.span, ...withSuggestion(message, name, candidates));
    return { kind: 'unknown', name: word.value };
  },
  (partial) => (/^[@!+]/.test(partial) ? { names: ['class'], offset: 1 } : { names: ['attribute'] }),
);
