// What slapd's configuration means for amavis's filter.
import { normalizeDn } from '@/lib/ldap/dn/normal-dn';
import type { Schema } from '@/lib/ldap/schema/schema';
import { indexFor } from '@/lib/simulator/operations/search/configured-indexes';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { AmavisQuery } from '../lookup/query';
import type { LookupWarning } from '../types';

/** `database` names the one that holds the base. */
export function unindexedKeyWarnings(
  { scope, keyAttributes }: AmavisQuery,
  schema: Schema,
  database: string,
  isIndexed: (attribute: string) => boolean,
): LookupWarning[] {
  if (scope === 'base') return [];
  return [...new Set(keyAttributes)]
    .filter((attribute) => schema.describe(attribute) && !isIndexed(attribute))
    .map((attribute) => ({
      code: 'no-index',
      message: `${attribute} has no equality index in ${database}, so each message makes slapd read every account. Add \`index ${attribute} eq\`.`,
    }));
}

export function indexWarnings(server: SimulatedServer, query: AmavisQuery): LookupWarning[] {
  const dn = normalizeDn(query.base, server.schema, { allowUnknown: true });
  const database = dn.ok ? server.databaseOf(dn.value) : undefined;
  if (!database?.keepsEntries) return [];
  return unindexedKeyWarnings(
    query,
    server.schema,
    database.label,
    (attribute) => indexFor(database, { kind: 'equality', attribute, value: '' }) !== undefined,
  );
}
