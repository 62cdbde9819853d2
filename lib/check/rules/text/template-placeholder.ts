import { afterPrefix } from '@/lib/config/grammars/combinators';
import type { Statement } from '@/lib/config/model/types';
import { isPlaceholderSecret, placeholdersIn } from '@/lib/config/syntax/placeholders';
import type { Span, Word } from '@/lib/config/syntax/types';
import { type Finding, defineLint } from '../../lint';

/** These hand their text to other code, in whose language `$name` and `<name>` may mean something. */
const FOREIGN_TEXT = /^(sql|perl|retcode)$/;

function finding(span: Span, name = 'This'): Finding {
  return { span, message: `${name} looks like a template's placeholder. slapd takes it literally.` };
}

function secretOf({ entry, directive: { args, rest } }: Statement): Word | undefined {
  if (entry?.secret === 'arguments') return args.length === 1 ? args[0] : rest;
  return entry?.secret && args.map((word) => afterPrefix(word, 'credentials=')).findLast(Boolean);
}

function checkStatement(statement: Statement): Finding[] {
  const { entry, directive } = statement;
  const secret = secretOf(statement);
  const isStrict = entry?.form === 'verbatim' || FOREIGN_TEXT.test(entry?.owner.name ?? '');
  for (const word of entry ? [directive.rest] : [directive.keyword, directive.rest]) {
    for (const { text, start, end } of placeholdersIn(word.value, isStrict)) {
      const span = word.spanOf(start, end);
      const isInSecret = secret && span.start < secret.span.end && secret.span.start < span.end;
      if (!isInSecret) return [finding(span, entry && entry.secret !== 'arguments' ? text : undefined)];
      if (placeholdersIn(text, true).length > 0) return [finding(span)];
    }
  }
  return secret && isPlaceholderSecret(secret.value) ? [finding(secret.span)] : [];
}

export const templatePlaceholder = defineLint({
  code: 'template-placeholder',
  topic: 'syntax',
  title: 'A placeholder that was never filled in',
  reason:
    'Text such as `@SUFFIX@`, `$SUFFIX`, `${SUFFIX}`, `{{ suffix }}`, `<%= suffix %>`, `%SUFFIX%`, `__SUFFIX__` or `<your-domain>` was never filled in. slapd expands nothing. An error names such text as its cause, and a word such as `SITE_BASE` too.',
  check: ({ config }) => config.statements.flatMap(checkStatement),
});
