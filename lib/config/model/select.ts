// Which database holds a DN. The loader, the simulator, plans and live servers all ask here.
import { type NormalDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { isOn } from './settings';
import type { Database } from './types';

export const CONFIG_SUFFIX = 'cn=config' as NormalDn;
export const MONITOR_SUFFIX = 'cn=monitor' as NormalDn;

interface HasSuffixes {
  readonly suffixes: readonly NormalDn[];
}

export function holdsDn({ suffixes }: HasSuffixes, dn: NormalDn): boolean {
  for (const suffix of suffixes) if (isWithin(dn, suffix)) return true;
  return false;
}

/** slapd keeps an inner database before the one around it, so the first that holds a DN serves it. */
export function findDatabase<D extends HasSuffixes>(
  databases: readonly D[],
  dn: NormalDn,
  isCandidate?: (database: D) => boolean,
): D | undefined {
  for (const database of databases)
    if (holdsDn(database, dn) && (!isCandidate || isCandidate(database))) return database;
  return undefined;
}

const isNoSubordinate = ({ isSubordinate }: { readonly isSubordinate: boolean }): boolean => !isSubordinate;

/** The database that takes a search at a DN: a subordinate one leaves that to the one that it is glued to. */
export function findSuperior<D extends HasSuffixes & { readonly isSubordinate: boolean }>(
  databases: readonly D[],
  dn: NormalDn,
): D | undefined {
  return findDatabase(databases, dn, isNoSubordinate);
}

/** Whether clients reach a database: it is neither hidden nor disabled. */
export function isServing(database: Database): boolean {
  return !isOn(database, 'hidden') && !isOn(database, 'disabled');
}

/** The database of a configuration that slapd picks for a DN. */
export function selectDatabase(databases: readonly Database[], dn: NormalDn): Database | undefined {
  return findDatabase(databases, dn, isServing);
}
