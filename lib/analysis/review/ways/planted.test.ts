import { expect, test } from 'vitest';
import { finish } from '@/lib/base/steps';
import { seeded } from '@/lib/simulator/seed';
import { createSimulator } from '@/lib/simulator/simulator';
import { Random, caseCount } from '@/testing/random';
import { PRIZE, STARTER, plantedSite, FLAWS } from '@/testing/review/planted-ways';
import { LISTS, gainBySingleWrite } from '@/testing/review/single-writes';
import { waysOf, generousRules } from '@/testing/review/ways';
import {
  ACCOUNTS,
  ROOT,
  datasetOf,
  ldifOf,
  ENTRIES,
  SUFFIX,
  type Directory,
} from '@/testing/simulator/company';
import { RuleGenerator, WHO_FORMS, quoted } from '@/testing/simulator/rule-generator';
import { companySimulator, configOf, oneDatabase } from '@/testing/simulator/simulator';
import { findWays } from './search/find-ways';
import { TrustIndex } from './trusts/trust-index';

const LONG = 600_000;

function seededSite(rules: string, global: string, entries: Directory) {
  const config = configOf(oneDatabase(rules, `${global}\n`));
  return createSimulator(config, seeded(config, datasetOf(ldifOf(entries), config.schema)));
}

test('a planted chain is found, and without its flaws there is no way', { timeout: LONG }, () => {
  const random = new Random(5);
  for (let round = 0; round < caseCount(Object.keys(FLAWS).length, 1000); round++) {
    const { flaws, global, lines, soundLines, entries } = plantedSite(random, Object.keys(FLAWS)[round]);
    const label = `${flaws.join(', then ')}\n${lines}`;
    const gains = waysOf(seededSite(lines, global, entries), STARTER).paths.map((way) => way.gains);
    expect(
      gains.some(({ entry, as, actingAs }) => entry === PRIZE || (actingAs ?? as) === ROOT),
      label,
    ).toBe(true);
    const sound = waysOf(seededSite(soundLines, global, entries));
    expect([sound.paths.map(({ sentence }) => sentence), sound.undeterminedPaths], label).toEqual([[], []]);
  }
});

test('identities that share a search get the rows that their own searches give', { timeout: LONG }, () => {
  const random = new Random(6);
  for (let round = 0; round < caseCount(15, 300); round++) {
    const { global, lines, entries } = plantedSite(random);
    const index = finish(TrustIndex.of(seededSite(lines, global, entries)));
    const rowsOf = (isCoarse: boolean) =>
      finish(findWays(index, { isCoarse }))
        .rows.map(({ way }) => `${way.id} ${way.identities.toSorted().join(' ')}`)
        .sort();
    expect(rowsOf(true), lines).toEqual(rowsOf(false));
  }
});

test('whoever gains by a single write, tried one by one, has a way', { timeout: LONG }, () => {
  const random = new Random(7);
  const generator = new RuleGenerator(
    random,
    Object.keys(WHO_FORMS).filter((name) => !/sock|domain|peer|ssf|capture/.test(name)),
  );
  let gainers = 0;
  for (let round = 0; round < caseCount(15, 400); round++) {
    const from = random.pick(ACCOUNTS.filter((dn) => dn.endsWith(SUFFIX)));
    const opening = `access to attrs=${random.some([...LISTS, 'userPassword'], 1, 3).join()} by dn.exact=${quoted(from)} write by * break`;
    const rules = `${opening}\n${generousRules(random, generator)}`;
    const simulator = companySimulator(rules);
    const gain = gainBySingleWrite(simulator, from, ACCOUNTS, ENTRIES);
    if (!gain) continue;
    gainers++;
    const oneStep = waysOf(simulator, from).paths.filter(({ steps }) => steps.length === 1);
    expect.soft(oneStep.length, `${from}\n${JSON.stringify(gain)}\n${rules}`).toBeGreaterThan(0);
  }
  expect(gainers).toBeGreaterThan(0);
  if (process.env.CONFORMANCE) console.log({ gainers });
});
