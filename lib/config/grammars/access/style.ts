import type { GrammarContext } from '../../grammar';
import type { Word } from '../../syntax/types';
import { sliceWord } from '../../syntax/word';
import { invalid } from '../combinators';
import { signed } from '../numbers';
import { SCOPE_STYLES, unknownStyle } from './term';

/** The `.style[,expand]` of a word in a `by` clause. */
export interface Style {
  /** A scope as `Scope` spells it, or `level`, `regex`, `expand`, `ip`, `ipv6` or `path`. */
  readonly name: string;
  /** No style was written. */
  readonly implied: boolean;
  readonly level: number;
  readonly expands: boolean;
}

const OTHER_STYLES = ['regex', 'expand', 'ip', 'ipv6', 'path'];
const IMPLIED: Style = { name: 'base', implied: true, level: 0, expands: false };

export function readStyle(word: Word | undefined, context: GrammarContext): Style | undefined {
  if (!word) return IMPLIED;
  const lower = word.value.toLowerCase();
  const comma = lower.indexOf(',');
  const typed = comma < 0 ? lower : lower.slice(0, comma);
  const expands = lower.slice(typed.length) === ',expand' && typed !== 'expand';
  if (/^level(\{|$)/.test(typed)) {
    const close = typed.indexOf('}');
    if (close < 0)
      return invalid(word, context, 'A level is written with its number in braces, such as level{2}.');
    const level = signed(sliceWord(word, 'level{'.length, close), context);
    return level === undefined ? undefined : { name: 'level', implied: false, level, expands };
  }
  const name =
    typed === '' ? 'base' : (SCOPE_STYLES.get(typed) ?? OTHER_STYLES.find((style) => style === typed));
  if (!name)
    return unknownStyle(sliceWord(word, 0, typed.length), [...SCOPE_STYLES.keys(), ...OTHER_STYLES], context);
  if (name === 'regex' && expands)
    return invalid(word, context, 'A regex is always expanded. Take ,expand out.');
  return { name, implied: typed === '', level: 0, expands };
}
