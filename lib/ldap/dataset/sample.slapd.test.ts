import { expect, test } from 'vitest';
import { readSample, writeSampleConfig } from '@/testing/sample-company';
import { withSlapdFolder } from '@/testing/slapd';
import { formatEntry } from '../ldif/write';
import { schemaWith } from '../schema/builtin';
import { loadDataset } from './dataset-load';

const STAMPS = /^(entryUUID|entryCSN|creatorsName|modifiersName|createTimestamp|modifyTimestamp):/;

function entriesOf(ldif) {
  return loadDataset(ldif, schemaWith('inetorgperson', 'nis', 'dyngroup')).dataset.entries.map((entry) =>
    formatEntry(entry, { fold: false })
      .split('\n')
      .filter((line) => !STAMPS.test(line)),
  );
}

test('slapd accepts the sample, and holds its entries as the dataset does', () =>
  withSlapdFolder(async (folder) => {
    writeSampleConfig(folder);
    const ldif = folder.write('directory.ldif', readSample('directory.ldif'));
    expect(await folder.tool('slapadd', ['-o', 'value-check=yes', '-l', ldif])).toMatchObject({ status: 0 });
    expect(await folder.tool('slaptest')).toMatchObject({ status: 0 });
    const held = entriesOf((await folder.tool('slapcat')).stdout);
    expect(held.length).toBeGreaterThan(200);
    expect(entriesOf(readSample('directory.ldif'))).toEqual(held);
  }));
