import { defineLint } from '../../lint';
import { walkSelectors } from './selectors';

export const undecidablePattern = defineLint({
  code: 'undecidable-pattern',
  topic: 'access',
  title: 'A pattern that the simulator cannot run',
  reason:
    'The pattern has a back-reference, `\\<` or `\\>`, or very large counts. slapd runs it; the simulator does not, and answers that depend on it are undetermined.',
  walk: walkSelectors,
  check(selector) {
    if (selector.kind !== 'dn-pattern' && selector.kind !== 'other-pattern') return [];
    const { pattern, span } = selector;
    if (!pattern.undecidable) return [];
    const message = `slapd accepts this pattern, but it cannot be simulated: ${pattern.undecidable}. Answers that depend on it are undetermined.`;
    return [{ span, message }];
  },
});
