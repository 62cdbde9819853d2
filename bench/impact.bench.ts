import { computeImpact } from '@/lib/analysis/impact/impact';
import { finish } from '@/lib/base/steps';
import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { createSimulator } from '@/lib/simulator/simulator';
import { TWENTY_RULES, organisationConfig, organisationLdif } from '@/testing/simulator/organisation';
import { configOf } from '@/testing/simulator/simulator';
import { type Figure, medianMs, peakMegabytes } from './measure';

/** It changes what a `self`, a `dnattr` and a `group.expand` clause give, and opens an attribute to anonymous. */
const EDITED = TWENTY_RULES.replace('by dnattr=manager write', 'by dnattr=manager read')
  .replace('by self write', 'by self read')
  .replace(/(group.expand=\S+) write/, '$1 search')
  .replace('by anonymous search', 'by anonymous read');

/** A right that is widened calls for the search for ways too. */
const WIDENED = EDITED.replace('by dnattr=member read', 'by dnattr=member write');

/** From the text of the dataset to the sentences. */
function impactMs(entries: number, edited = EDITED): Promise<number> {
  const ldif = organisationLdif(entries);
  globalThis.gc?.();
  return medianMs(
    () => {
      const [before, after] = [
        configOf(organisationConfig(TWENTY_RULES)),
        configOf(organisationConfig(edited)),
      ];
      const { dataset } = loadDataset(ldif, after.schema);
      const { findings } = finish(
        computeImpact({ before: createSimulator(before, dataset), after: createSimulator(after, dataset) }),
      );
      if (findings.length < 4) throw new Error('The edit should have four effects or more.');
    },
    3,
    0,
  );
}

export async function measure(): Promise<Figure[]> {
  const small = await impactMs(5000);
  const large = await impactMs(50_000);
  return [
    { name: 'Impact of an edit on 50,000 entries', value: large / 1000, unit: 's', atMost: 5 },
    { name: 'Against 5,000 entries', value: large / small, unit: 'times as long', atMost: 12 },
    {
      name: 'The same, where the edit also widens a right',
      value: (await impactMs(50_000, WIDENED)) / 1000,
      unit: 's',
      atMost: 8,
    },
    { name: 'Most memory held', value: peakMegabytes(), unit: 'MB', atMost: 1000 },
  ];
}
