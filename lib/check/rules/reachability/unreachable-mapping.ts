import { rewriteProgramOf } from '@/lib/simulator/identity/map';
import { type Finding, defineLint } from '../../lint';
import { hiddenBy } from './hidden-by';

/** A mapping is compared with only this many earlier ones, to keep checking linear. */
const MAX_MAPPINGS_COMPARED = 50;

export const unreachableMapping = defineLint({
  code: 'unreachable-mapping',
  topic: 'access',
  title: 'An identity mapping that never runs',
  reason:
    'An earlier `authz-regexp` matches every name that this one does, and only the first match counts. slapd also tries only the first 50, discards `authid-rewrite` lines before an `authz-regexp`, and runs none while the engine is off.',
  check({ config }) {
    const { rules, ignored, maxPasses } = rewriteProgramOf(config);
    const found: Finding[] = ignored.map(({ span, reason }) => ({
      span,
      message: `This line has no effect: ${reason}.`,
    }));
    // A rule that does not stop may change the name that later ones see.
    const firstContinuing = rules.findIndex(({ actions }) => actions[0] !== 'stop');
    const comparable = firstContinuing < 0 ? rules : rules.slice(0, firstContinuing + 1);
    for (const [index, { pattern, span }] of comparable.entries()) {
      const wider =
        pattern &&
        rules
          .slice(0, Math.min(index, MAX_MAPPINGS_COMPARED))
          .find((earlier) => earlier.pattern?.includes(pattern));
      if (wider) {
        const message = (line: string): string =>
          `This mapping never runs: only the first match counts, and ${line} matches every name that it does.`;
        found.push(hiddenBy(config, span, wider.span, message));
      } else if (2 * index >= maxPasses) {
        const message = `This mapping never runs: slapd gives up after the first ${Math.ceil(maxPasses / 2)}.`;
        found.push({ span, message });
      }
    }
    return found;
  },
});
