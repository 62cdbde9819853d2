import { expect, test } from 'vitest';
import { SAMPLES } from '@/testing/deploy/samples';
import { casesOf, sweep } from '@/testing/deploy/sweep';
import { caseCount } from '@/testing/random';

const LEFT = expect.stringContaining('left as it is');
/** Done in the plain way, each of these fails or kills slapd. The list is what the plan must say beforehand. */
const AWKWARD = {
  'global logfile': [expect.stringContaining('irreversible'), LEFT],
  'global listener-threads': [LEFT, LEFT],
  'mdb disabled': [],
  'ldap chase-referrals': [],
  'ldap idassert-authzFrom': [],
  'chain chain-uri': [],
  'accesslog logbase': [],
  'rwm rwm-rewriteEngine': [],
};
/** A setting that no class of cn=config allows is the only one that may fail, and then cleanly. */
const FORESEEN = /: (refused|irreversible|left as it is|undone: .*attribute '\w+' not allowed)/;

const cases = SAMPLES.flatMap((sample) =>
  casesOf(sample).map((lines) => [`${sample.name} ${lines[0].split(' ')[0]}`, sample, lines]),
);

test.each(Object.keys(AWKWARD))('%s is set, changed and removed, and each is rolled back', async (name) => {
  const [, sample, lines] = cases.find(([each]) => each === name);
  expect(await sweep(sample, lines)).toEqual(AWKWARD[name]);
});

test.each(cases.filter((_, at) => at % caseCount(100, 1) === 20 % caseCount(100, 1)))(
  '%s does nothing that the plan did not foresee',
  async (_name, sample, lines) => {
    expect((await sweep(sample, lines)).filter((note) => !FORESEEN.test(note))).toEqual([]);
  },
);
