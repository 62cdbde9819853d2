import { loadDataset } from '@/lib/ldap/dataset/dataset-load';
import { normalValues } from '@/lib/ldap/entry';
import { schemaWith } from '@/lib/ldap/schema/builtin';
import { largeLdif } from '@/testing/large-company';
import { peakMegabytes, type Figure } from './measure';

export function measure(): Promise<Figure[]> {
  const ldif = largeLdif(100_000);
  const schema = schemaWith('inetorgperson', 'nis');
  const start = performance.now();
  const { dataset } = loadDataset(ldif, schema);
  const loading = performance.now() - start;
  for (const { attributes } of dataset.entries)
    for (const attribute of attributes) normalValues(attribute, schema);
  return Promise.resolve([
    { name: 'Loading 100,000 entries', value: loading, unit: 'ms' },
    {
      name: 'Peak memory, with every value of them normalised',
      value: peakMegabytes(),
      unit: 'MB',
      atMost: 500,
    },
  ]);
}
