import { type NormalDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { lastSetting } from '../grammar';
import type { Database } from './types';

export const CONFIG_SUFFIX = 'cn=config' as NormalDn;
export const MONITOR_SUFFIX = 'cn=monitor' as NormalDn;

/** False if the database has been switched off in the given way. */
export function isServing(database: Database, switchName: 'hidden' | 'disabled'): boolean {
  return lastSetting(database, switchName)?.value !== true;
}

/** The database that slapd picks for a DN: the first that holds it and is neither hidden nor disabled. */
export function selectDatabase(databases: readonly Database[], dn: NormalDn): Database | undefined {
  return databases.find(
    (database) =>
      database.suffixes.some((suffix) => isWithin(dn, suffix)) &&
      isServing(database, 'hidden') &&
      isServing(database, 'disabled'),
  );
}
