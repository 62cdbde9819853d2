import { reviewDirectory } from '@/lib/analysis/review/review';
import { finish } from '@/lib/base/steps';
import { applyFixes } from '@/lib/check/fix';
import { loadConfigFromFiles } from '@/lib/config/load';
import { REVIEWED_CONFIGS, reviewedLdif } from '@/testing/growing-sites';
import { simulatorOf } from '@/testing/simulator/simulator';
import { type Figure, elapsedMs, peakMegabytes } from './measure';

const ABOUT = { revision: 'bench', dataset: 'bench', date: '2030-01-01T00:00:00Z' };

/** From the text of the dataset to the JSON. */
export async function measure(): Promise<Figure[]> {
  const ldif = reviewedLdif();
  const figures: Figure[] = [];
  for (const [shape, text] of Object.entries(REVIEWED_CONFIGS)) {
    let [longestStep, bytes, ways] = [0, 0, ''];
    globalThis.gc?.();
    const time = await elapsedMs(() => {
      const simulator = simulatorOf(text, ldif);
      const { files, release } = simulator.server.config;
      const steps = reviewDirectory(simulator, {
        about: ABOUT,
        withFix: (fix) => loadConfigFromFiles(applyFixes(files, [fix]), 'slapd.conf', release),
      });
      let last = performance.now();
      const review = finish(steps, () => {
        longestStep = Math.max(longestStep, performance.now() - last);
        last = performance.now();
      });
      ways = `${review.paths.length} ways, ${review.undeterminedPaths.length > 0 ? 'cut short' : 'complete'}`;
      bytes = JSON.stringify(review).length;
    });
    figures.push(
      {
        name: `Review of 50,000 entries and 2,000 groups, 100 ${shape}`,
        value: time / 1000,
        unit: 's',
        atMost: 10,
      },
      { name: 'Longest time between two reports of progress', value: longestStep / 1000, unit: 's' },
      { name: `Its JSON (${ways})`, value: bytes / 1e6, unit: 'MB' },
    );
  }
  return [...figures, { name: 'Most memory held', value: peakMegabytes(), unit: 'MB', atMost: 1000 }];
}
