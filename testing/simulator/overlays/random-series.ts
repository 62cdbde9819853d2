import { formatChange } from '@/lib/ldap/ldif/write';
import type { Random } from '../../random';
import { withSlapdFolder } from '../../slapd';
import { PASSWORD, ROOT, companyConfig, loadCompany } from '../company';
import { CRASH_SLAPD, RuleGenerator, WHO_FORMS } from '../rule-generator';
import { groupEntries } from './group-samples';
import { Series, type Tally } from './series';
import { SeriesGenerator, valuesIn } from './series-generator';
import { type OverlaySample, randomDirectory } from './site';
import { randomSections } from './stack-generator';

const OPERATIONS_PER_SERIES = 100;

/** Writes each group's members anew, since slapadd has left memberOf empty. */
async function rewriteMembers(series: Series): Promise<void> {
  await series.ask({ kind: 'bind', entry: ROOT, password: PASSWORD });
  for (const entry of series.dataset.entries) {
    const values = valuesIn(entry, 'member');
    const modifications = [{ operation: 'replace', attribute: 'member', values }] as const;
    if (values.length > 0)
      await series.ask({
        kind: 'change',
        as: ROOT,
        ldif: formatChange({ kind: 'modify', dn: entry.dn, modifications }),
      });
  }
}

/** One random site and a series of operations on it. Throws where the simulator and slapd disagree. */
export function runRandomSeries(
  random: Random,
  samples: readonly OverlaySample[],
  tally: Tally,
): Promise<void> {
  const forms = Object.keys(WHO_FORMS).filter((name) => !CRASH_SLAPD.includes(name));
  const sections = randomSections(random, new RuleGenerator(random, forms, 0.5), samples);
  return withSlapdFolder(async (folder) => {
    await loadCompany(folder, { ...randomDirectory(random), ...groupEntries(random) }, sections);
    await Series.run(folder, companyConfig(folder, sections), tally, async (series) => {
      const generator = new SeriesGenerator(random, () => series.dataset);
      if (random.chance(0.7)) await rewriteMembers(series);
      for (let count = 0; count < OPERATIONS_PER_SERIES;) count += await series.visit(random, generator);
    });
  });
}
