import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { MODULE_DIR, RELEASE, SCHEMA_DIR, withSlapdFolder } from '@/testing/slapd';
import { formatEntry } from '../ldif/write';
import { schemaWith } from '../schema/builtin';
import { loadDataset } from './dataset-load';

const read = (path) => readFileSync(new URL(`../../../sample/${path}`, import.meta.url), 'utf8');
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
    folder.write('schema/mail.schema', read('schema/mail.schema'));
    folder.writeConfig(
      read('slapd.conf')
        // Later releases have this schema built in.
        .replace('\nmodulepath', RELEASE === '2.4' ? 'include /etc/ldap/schema/ppolicy.schema\n$&' : '$&')
        .replaceAll('/etc/ldap/schema', SCHEMA_DIR)
        .replace('/usr/lib/ldap', MODULE_DIR)
        .replace('/var/lib/ldap', `${folder.directory('data')}\ndbnosync`),
    );
    const ldif = folder.write('directory.ldif', read('directory.ldif'));
    expect(await folder.tool('slapadd', ['-o', 'value-check=yes', '-l', ldif])).toMatchObject({ status: 0 });
    expect(await folder.tool('slaptest')).toMatchObject({ status: 0 });
    const held = entriesOf((await folder.tool('slapcat')).stdout);
    expect(held.length).toBeGreaterThan(200);
    expect(entriesOf(read('directory.ldif'))).toEqual(held);
  }));
