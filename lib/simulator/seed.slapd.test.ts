import { expect, it } from 'vitest';
import { run } from '@/testing/process';
import { Random, caseCount } from '@/testing/random';
import { PASSWORD, ROOT, SUFFIX, companyConfig, datasetOf, ldifOf } from '@/testing/simulator/company';
import { OVERLAY_SAMPLES } from '@/testing/simulator/overlays/samples';
import { storedLines } from '@/testing/simulator/overlays/series';
import { randomDirectory } from '@/testing/simulator/overlays/site';
import { randomSections } from '@/testing/simulator/overlays/stack-generator';
import { RuleGenerator } from '@/testing/simulator/rule-generator';
import { configOf } from '@/testing/simulator/simulator';
import { RELEASE, withSlapdFolder } from '@/testing/slapd';
import { SeedRefused, seeded } from './seed';

/** Without the attributes that only slapd may write, which ldapadd would refuse and a seed leaves out. */
function seedOf(random, schema) {
  const isWritable = ([name]) => !schema.describe(name).type.noUserModification;
  return Object.entries(randomDirectory(random))
    .filter(([dn, attributes]) => dn.endsWith(SUFFIX) && dn.split('=')[0] in attributes)
    .map(([dn, attributes]) => [dn, Object.fromEntries(Object.entries(attributes).filter(isWritable))]);
}

it('loads a seed as ldapadd does under random overlays, and stops at the same entry', async () => {
  const outcomes = new Set();
  for (let round = 0; round < caseCount(4, 150); round++) {
    const random = new Random(round);
    const sections = randomSections(
      random,
      new RuleGenerator(random, ['users', 'self'], 0.5),
      OVERLAY_SAMPLES,
    );
    await withSlapdFolder(async (folder) => {
      const text = companyConfig(folder, sections);
      const config = configOf(text, RELEASE);
      const seed = seedOf(random, config.schema);
      const ldif = (count) => ldifOf(Object.fromEntries(seed.slice(0, count)));
      const load = (count) => seeded(config, datasetOf(ldif(count), config.schema));
      folder.writeConfig(text);
      const server = await folder.start();
      const login = ['-x', '-H', server.url, '-D', ROOT, '-w', PASSWORD];
      const { status, stdout } = await run('ldapadd', login, { input: ldif() }).finally(server.stop);
      const added = stdout.match(/^adding/gm).length - (status === 0 ? 0 : 1);
      const stored = datasetOf((await folder.tool('slapcat', ['-b', SUFFIX])).stdout, config.schema);
      try {
        expect(storedLines(load(added)), text).toEqual(storedLines(stored));
        if (status !== 0) expect(() => load(), text).toThrow(new RegExp(`with ${status} |cannot be told`));
      } catch (error) {
        if (!(error instanceof SeedRefused && error.message.includes('cannot be told'))) throw error;
      }
      outcomes.add(status === 0);
    });
  }
  expect(outcomes.size).toBe(2);
});
