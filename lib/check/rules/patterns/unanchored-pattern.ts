import { defineLint } from '../../lint';
import { walkSelectors } from './selectors';

export const unanchoredPattern = defineLint({
  code: 'unanchored-pattern',
  topic: 'access',
  title: 'A pattern that matches anywhere in a DN',
  reason:
    'Without `^` and `$` a pattern matches anywhere in a DN: `uid=admin` also matches `uid=admin2`. In a `by` clause, write the end as `$$`. A pattern that starts or ends with a comma or `.*` is not reported.',
  walk: walkSelectors,
  check(selector) {
    if (selector.kind !== 'dn-pattern') return [];
    const { source, shape } = selector.pattern;
    // A pattern that starts or ends with a comma or a wildcard is unanchored on purpose.
    const lacksStart = !shape.anchoredStart && !/^\(*(,|\.[*+]|\^\|,)/.test(source);
    const lacksEnd = !shape.anchoredEnd && !/(,|\.[*+])\)*$/.test(source);
    if (!lacksStart && !lacksEnd) return [];
    const lacking = lacksStart && lacksEnd ? '^ and $' : lacksStart ? '^' : '$';
    const message = `Without ${lacking}, this pattern also matches DNs that merely contain it. Anchor it, or use dn.subtree.`;
    return [{ span: selector.span, message }];
  },
});
