// The indexes of a running server, from its cn=config.
import { isWithin, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { isSubtype } from '@/lib/ldap/schema/types';
import type { Connection } from './connection/connection';
import { textsOf } from './connection/raw-entry';
import { searchIfAllowed } from './connection/visible';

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
    filter: '(olcSuffix=*)',
    attributes: ['olcSuffix', 'olcDbDirectory', 'olcDbIndex'],
  });
  return entries.flatMap((entry) => {
    const indexes = textsOf(entry, 'olcDbDirectory').length > 0 ? textsOf(entry, 'olcDbIndex') : undefined;
    return textsOf(entry, 'olcSuffix').map((suffix) => ({ suffix, indexes }));
  });
}

/** slapd keeps an inner database before the one around it, so the first that holds the DN serves it. */
export function databaseOf(
  databases: readonly DatabaseIndexes[],
  dn: string,
  schema: Schema,
): DatabaseIndexes | undefined {
  const name = normalizeDn(dn, schema, { allowUnknown: true });
  return databases.find(({ suffix }) => {
    const top = normalizeDn(suffix, schema, { allowUnknown: true });
    return name.ok && top.ok && isWithin(name.value, top.value);
  });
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
