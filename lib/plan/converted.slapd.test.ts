import { afterAll, expect, test } from 'vitest';
import { loadConfigFromText } from '@/lib/config/load';
import { convertedBySlapd } from '@/testing/deploy/converted';
import { Random, caseCount } from '@/testing/random';
import { RELEASE } from '@/testing/release';
import { companyConfig } from '@/testing/simulator/company';
import { randomLimits } from '@/testing/simulator/limit-generator';
import { randomMappings } from '@/testing/simulator/mapping-generator';
import { RuleGenerator } from '@/testing/simulator/rule-generator';
import { SlapdFolder } from '@/testing/slapd';
import { realisticConfig } from '@/testing/slaptest';
import { planConfig } from './plan';
import { pull } from './pull/pull';

/** slapd converts these to rules that do something else, so a plan rightly puts them back. */
const LOST_IN_CONVERSION = /noSuchThing|val\/|dn\.regex=(""|"?\.\+)|realself[a-z=+-]/;

const folder = new SlapdFolder();
afterAll(() => folder.remove());

function differences(server, text) {
  const { steps, refusals, leftovers } = planConfig(server, loadConfigFromText(text, RELEASE));
  return [
    ...steps.flatMap(({ summary, details }) => (details.length > 0 ? details : summary)),
    ...refusals,
    ...leftovers,
  ];
}

test('random rules, limits and mappings plan empty against what slapd converts them to', async () => {
  const random = new Random(1);
  const generator = new RuleGenerator(random);
  // slapd cannot read back what it makes of a rule that only repeats the global limits.
  const limits = () => randomLimits(random).replace(/^limits .*/gm, '$& time=9');
  const found = [];
  for (let round = 0; round < caseCount(4, 60); round++) {
    const text = companyConfig(folder, {
      global: [randomMappings(random), `sizelimit ${random.integer(1, 12)}`].join('\n'),
      main: [limits(), ...generator.rules(40, 40).filter((rule) => !LOST_IN_CONVERSION.test(rule))].join(
        '\n',
      ),
      other: limits(),
    });
    const server = await convertedBySlapd(folder, text);
    found.push(...differences(server, text), ...differences(server, pull(server)));
  }
  expect(found).toEqual([]);
});

test.each(['spellings', 'provider'])('%s.conf plans empty against its conversion', async (name) => {
  const text = realisticConfig(name, folder);
  const server = await convertedBySlapd(folder, text);
  expect([...differences(server, text), ...differences(server, pull(server))]).toEqual([]);
});

test.each(['spellings', 'provider', 'replica'])(
  'a later pull changes only what differs in %s.conf',
  async (name) => {
    const text = realisticConfig(name, folder).replace(/^listener-threads.*\n/m, '');
    const server = await convertedBySlapd(folder, `writetimeout 77\n${text}`);
    expect(pull(server, `# How long.\nwritetimeout 66\n${text}`)).toBe(
      `# How long.\nwritetimeout 77\n${text}`,
    );
  },
);

test('a pull leaves out the options that slapd added', async () => {
  const pulled = pull(await convertedBySlapd(folder, realisticConfig('spellings', folder)));
  expect(pulled).toContain('syncrepl rid=007');
  expect(pulled).not.toMatch(/timeout=0|keepalive=|schemachecking=/);
});
