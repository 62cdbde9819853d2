import { readExpectations } from '@/lib/analysis/expectations/read';
import { runExpectations } from '@/lib/analysis/expectations/run';
import { computeImpact } from '@/lib/analysis/impact/impact';
import { finish } from '@/lib/base/steps';
import { type GrowingSite, SITES_BY_MEMBERS, SITES_BY_RULES } from '@/testing/growing-sites';
import { simulatorOf } from '@/testing/simulator/simulator';
import { type Figure, elapsedMs, inTurns } from './measure';

const TIMES = 10;

/** Each runs from the texts to the result. */
const COMMANDS = {
  diff({ before, after, ldif }: GrowingSite): void {
    const simulators = { before: simulatorOf(before, ldif), after: simulatorOf(after, ldif) };
    if (finish(computeImpact(simulators)).findings.length === 0)
      throw new Error('The edit should have an effect.');
  },
  test({ after, ldif, expectations }: GrowingSite): void {
    const results = finish(
      runExpectations(simulatorOf(after, ldif), readExpectations(expectations).expectations),
    );
    if (results[0]?.status !== 'passed') throw new Error('The first expectation should hold.');
  },
};

export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  const families = [
    { what: 'members', count: 5000, sites: SITES_BY_MEMBERS },
    { what: 'rules', count: 100, sites: SITES_BY_RULES },
  ];
  for (const { what, count, sites } of families)
    for (const [shape, siteOf] of Object.entries(sites)) {
      const [few, many] = [siteOf(count), siteOf(count * TIMES)];
      for (const [command, run] of Object.entries(COMMANDS)) {
        const timed = (site: GrowingSite) => (): Promise<number> => {
          globalThis.gc?.();
          return elapsedMs(() => run(site));
        };
        const [small, large] = await inTurns(2, (times) => Math.min(...times), timed(few), timed(many));
        const name = `${command}, ${shape}: ${(count * TIMES).toLocaleString('en')} ${what} in ${(large / 1000).toFixed(1)} s, against a tenth`;
        figures.push({ name, value: large / small, unit: 'times as long', atMost: 12 });
      }
    }
  return figures;
}
