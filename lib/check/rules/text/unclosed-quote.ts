import { LOADER_CODES } from '@/lib/config/codes';
import { isWithin } from '@/lib/config/locate';
import { swallowingWord } from '@/lib/config/syntax/open-quote';
import { defineLint } from '../../lint';

export const unclosedQuote = defineLint({
  code: 'unclosed-quote',
  ...LOADER_CODES['unclosed-quote'],
  check: ({ config }) =>
    config.statements.flatMap(({ directive, entry }) => {
      const word = (entry?.form === 'words' || entry?.form === 'keyword') && swallowingWord(directive);
      if (!word) return [];
      const isRefused = config.diagnostics.some(
        ({ code, span }) => code === 'unclosed-quote' && isWithin(span, directive.span),
      );
      const message =
        'A double quote is not closed where this argument should end, so slapd takes the words after it for a part of it.';
      return isRefused ? [] : { span: word.span, message };
    }),
});
