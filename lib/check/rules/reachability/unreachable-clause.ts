import { defineLint } from '../../lint';
import { walkDeadParts } from './dead-parts';
import { hiddenBy } from './hidden-by';

export const unreachableClause = defineLint({
  code: 'unreachable-clause',
  topic: 'access',
  title: 'A by clause that no request can reach',
  reason:
    'An earlier clause, or an earlier rule, already matches everyone this clause matches. `by users read by self write` is the usual case: put `self` first.',
  walk: walkDeadParts,
  check({ kind, span, cause }, { config }) {
    if (kind !== 'clause') return [];
    return [
      hiddenBy(
        config,
        span,
        cause,
        (line) => `This clause never applies: everyone it is for has already been dealt with on ${line}.`,
      ),
    ];
  },
});
