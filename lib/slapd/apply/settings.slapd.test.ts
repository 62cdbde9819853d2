import { afterAll, expect, test } from 'vitest';
import { SWEEP_CASES, faultsAmong, sweep } from '@/testing/deploy/sweep';
import { caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';

const fates = [];
afterAll(() => {
  const count = (wanted) => fates.filter((fate) => fate === wanted).length;
  if (process.env.CONFORMANCE)
    console.log(
      `slapd ${RELEASE}: ${SWEEP_CASES.length} settings, ${fates.length} changes, ${count('refused')} refused, ${count('invalid')} invalid, ${count('left')} left`,
    );
});

test.each(SWEEP_CASES.filter((_, at) => at % caseCount(100, 1) === 20 % caseCount(100, 1)))(
  '$name is set, changed and removed as in a slapd that starts from the text',
  async (setting) => {
    const own = await sweep(setting);
    fates.push(...own);
    expect(faultsAmong(own), own.join()).toEqual([]);
  },
);
