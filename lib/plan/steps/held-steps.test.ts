import { expect, test } from 'vitest';
import { mdb, planBetween, serverWith } from '@/testing/deploy/model';
import { afterSteps, countHeldStepsDone, describeHeldSteps, firstHeldStep } from './held-steps';

const INDEXED = { main: 'index cn eq', after: mdb('other', 'index cn eq') };
const kept = serverWith({ after: mdb('other') });
const held = planBetween(kept, INDEXED).steps;

test('steps wait from the first that adds or removes an index', () => {
  expect(firstHeldStep(planBetween({}, { global: 'threads 4', main: 'index cn eq' }).steps)).toBe(1);
  expect(firstHeldStep(planBetween({ main: 'index cn eq' }, {}).steps)).toBe(0);
  expect(firstHeldStep(planBetween({}, { global: 'threads 4' }).steps)).toBeUndefined();
  expect(describeHeldSteps(1, 2)).toMatch(/^Step 2 waits until/);
  expect(describeHeldSteps(1, 4)).toMatch(/^Steps 2 to 4 wait until/);
});

test.each([0, 1, 2])('a server that has %i of the held steps is recognised', (count) => {
  expect(countHeldStepsDone(kept, held, afterSteps(kept, held.slice(0, count)))).toBe(count);
});

test.each([
  ['another setting', { global: 'threads 4', main: 'index cn eq', after: mdb('other') }, 1],
  ['the same indexes', { main: 'index uid eq', after: mdb('other') }, undefined],
  ['the numbers of the databases', { before: mdb('new'), after: mdb('other') }, undefined],
])('after somebody else’s change to %s, only steps without a conflict go on', (_what, now, count) => {
  expect(countHeldStepsDone(kept, held, serverWith(now))).toBe(count);
});
