import { defineLint } from '../../lint';
import { parseSampleSet } from './sample-set';
import { walkSelectors } from './selectors';

export const brokenSet = defineLint({
  code: 'broken-set',
  topic: 'access',
  title: 'A set that never matches',
  reason:
    'slapd does not check a `set` when it reads the file. One that is malformed, or names an unknown attribute, never matches.',
  walk: walkSelectors,
  check(selector, { config }) {
    if (selector.kind !== 'condition' || selector.condition.kind !== 'set') return [];
    const { expression, span } = selector.condition;
    const set = parseSampleSet(expression, config.schema);
    if (set.ok) return [];
    const message = `This set never matches: ${set.error.message} (character ${set.error.start + 1}).`;
    return [{ span, message }];
  },
});
