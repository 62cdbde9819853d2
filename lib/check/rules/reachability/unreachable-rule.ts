import { defineLint } from '../../lint';
import { walkDeadParts } from './dead-parts';
import { hiddenBy } from './hidden-by';

export const unreachableRule = defineLint({
  code: 'unreachable-rule',
  topic: 'access',
  title: 'An access rule that no request can reach',
  reason:
    'slapd uses the first rule that covers the entry and attribute, and an earlier rule covers all that this one does without a `break`. Put the narrower rule first. The message names the rule that hides it.',
  walk: walkDeadParts,
  check({ kind, span, cause }, { config }) {
    if (kind !== 'rule') return [];
    return [
      hiddenBy(
        config,
        span,
        cause,
        (line) =>
          `This rule never applies: the rule on ${line} takes all that it covers first. Put the narrower rule first.`,
      ),
    ];
  },
});
