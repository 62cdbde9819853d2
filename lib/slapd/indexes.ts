// The indexes of a running server, from its cn=config.
import type { AttributeName } from '@/lib/config/catalog/names';
import { findDatabase } from '@/lib/config/model/select';
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isSubtype } from '@/lib/ldap/schema/types';
import type { Connection } from './connection/connection';
import { searchIfAllowed } from './connection/if-allowed';
import { textsOf } from './connection/raw-entry';

const SUFFIX: AttributeName = 'olcSuffix';
const DIRECTORY: AttributeName = 'olcDbDirectory';
const INDEX: AttributeName = 'olcDbIndex';

export interface DatabaseIndexes {
  readonly suffix: string;
  /** The values of `olcDbIndex`. Undefined for a backend that keeps no entries of its own. */
  readonly indexes: readonly string[] | undefined;
}

/** Empty where this bind cannot read cn=config. */
export async function readIndexes(connection: Connection): Promise<DatabaseIndexes[]> {
  const { entries } = await searchIfAllowed(connection, {
    base: 'cn=config',
    scope: 'one',
    filter: `(${SUFFIX}=*)`,
    attributes: [SUFFIX, DIRECTORY, INDEX],
  });
  return entries.flatMap((entry) => {
    const indexes = textsOf(entry, DIRECTORY).length > 0 ? textsOf(entry, INDEX) : undefined;
    return textsOf(entry, SUFFIX).map((suffix) => ({ suffix, indexes }));
  });
}

export function indexesOfDatabaseHolding(
  databases: readonly DatabaseIndexes[],
  dn: string,
  schema: Schema,
): DatabaseIndexes | undefined {
  const name = normalizeDn(dn, schema, { allowUnknown: true });
  const candidates = databases.map((database) => {
    const suffix = normalizeDn(database.suffix, schema, { allowUnknown: true });
    return { database, suffixes: suffix.ok ? [suffix.value] : [] };
  });
  return name.ok ? findDatabase(candidates, name.value)?.database : undefined;
}

export function hasEqualityIndex(indexes: readonly string[], attribute: string, schema: Schema): boolean {
  const wanted = schema.describe(attribute);
  let defaults = '';
  return indexes.some((index) => {
    const [names = '', kinds = defaults] = index.trim().toLowerCase().split(/\s+/);
    return names.split(',').some((name) => {
      if (name === 'default') defaults += `,${kinds}`;
      const indexed = schema.describe(name);
      return wanted && indexed && isSubtype(wanted, indexed) && kinds.split(',').includes('eq');
    });
  });
}
