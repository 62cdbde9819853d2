import { replacement } from '../../diagnostic';
import type { Grammar } from '../../grammar';
import { withSuggestion } from '../../suggest';
import type { Word } from '../../syntax/types';
import { spanAcross } from '../../syntax/word';
import { allOrNone, grammar } from '../combinators';
import { readClause } from './clause';
import { expectsInAccess } from './expects';
import { readTarget } from './target';
import type { AccessRule } from './types';

export function splitAtBy(words: readonly Word[]): { head: Word[]; clauses: { by: Word; words: Word[] }[] } {
  const head: Word[] = [];
  const clauses: { by: Word; words: Word[] }[] = [];
  for (const word of words) {
    if (word.value.length === 2 && word.value.toLowerCase() === 'by') clauses.push({ by: word, words: [] });
    else (clauses.at(-1)?.words ?? head).push(word);
  }
  return { head, clauses };
}

export const accessGrammar: Grammar<AccessRule> = grammar(({ keyword, args, span }, context) => {
  const { head, clauses } = splitAtBy(args);
  const [to] = args;
  if (to?.value.toLowerCase() !== 'to') {
    const message = `An access rule starts with "${context.format === 'cn-config' ? 'to' : 'access to'}".`;
    if (!to) context.error('missing-argument', keyword.span, message);
    else if (/^(\*|by$|.*=)/i.test(to.value)) {
      context.error('invalid-value', to.span, message, [
        replacement('Insert to', { ...to.span, end: to.span.start }, 'to '),
      ]);
    } else context.error('invalid-value', to.span, ...withSuggestion(message, to, ['to']));
    return undefined;
  }

  const target = readTarget(head.slice(1), context);
  const read = allOrNone(clauses.map(({ by, words }) => readClause(by, words, context)));
  const last = clauses.at(-1);
  if (!last && target)
    context.error('missing-argument', span, 'This rule has no by clause to say who gets which access.');
  if (last?.words.length === 0)
    context.error('missing-argument', last.by.span, 'by must be followed by who.');
  if (!target || !read || !last?.words.length) return undefined;
  return { span, targetSpan: spanAcross(keyword.span, (head.at(-1) ?? to).span), target, clauses: read };
}, expectsInAccess);
