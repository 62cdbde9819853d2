import { expect, it } from 'vitest';
import { Random, caseCount } from '@/testing/random';
import { runRandomSeries } from '@/testing/simulator/overlays/random-series';
import { OVERLAY_SAMPLES } from '@/testing/simulator/overlays/samples';
import { Tally } from '@/testing/simulator/overlays/series';

it('answers series of operations under random stacks of overlays as slapd does, and stores the same', async () => {
  const tally = new Tally();
  const wanted = caseCount(1000, 20_000);
  for (let round = 0; tally.agreed < wanted; round++)
    await runRandomSeries(new Random(round), OVERLAY_SAMPLES, tally);
  console.log(String(tally));
  expect(tally.undeterminedCount).toBeLessThan(tally.agreed / 100);
  expect(tally.crashes).toBeLessThan(caseCount(3, 10));
  expect(Object.keys(tally.byResult).length).toBeGreaterThanOrEqual(caseCount(14, 20));
});
