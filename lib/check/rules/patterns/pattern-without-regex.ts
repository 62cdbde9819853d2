import { defineLint } from '../../lint';
import { hasReference, keywordAt, changeStyleFix } from './plain-dn';
import { walkSelectors } from './selectors';

/** It is tried on a normalised DN, where `+` is escaped or starts another pair. */
const LOOKS_LIKE_PATTERN = /\.\*|\.\\2B|\[\^|=\*(,|$)|\(.*\|.*\)|\]\*|[^\\]\$$/;

export const patternWithoutRegex = defineLint({
  code: 'pattern-without-regex',
  topic: 'access',
  title: 'A pattern that slapd reads as a plain DN',
  reason: 'The DN holds wildcards, but without `.regex` slapd compares it literally.',
  walk: walkSelectors,
  check(selector, { config }) {
    if (selector.kind !== 'plain-dn' || !LOOKS_LIKE_PATTERN.test(selector.dn) || hasReference(selector))
      return [];
    const { span } = selector;
    const keyword = keywordAt(config, span);
    const message = 'Without .regex this is one literal DN, wildcards and all, so it matches nothing.';
    const fixes = /^group/i.test(keyword) ? undefined : [changeStyleFix(keyword, span, '.regex')];
    return [{ span, message, fixes }];
  },
});
