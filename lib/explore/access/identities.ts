import { namedIdentities } from '@/lib/analysis/partition/population';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, type Entry } from '@/lib/ldap/entry';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';

export interface Identity {
  readonly dn: string;
  readonly normalDn: NormalDn;
}

/** Identities that get the same answer. */
export interface IdentityGroup {
  /** Anonymous is the empty DN. */
  readonly dns: string[];
}

export function hasPassword(server: SimulatedServer, entry: Entry): boolean {
  return findAttribute(entry, server.schema.builtIn('userPassword')) !== undefined;
}

export function rootDns(server: SimulatedServer): NormalDn[] {
  return [...new Set(server.config.databases.flatMap(({ rootDn }) => rootDn || []))];
}

/** The entries that have a password, locked or not. An export without passwords cannot tell, so there all entries count. */
export function accountsOf(server: SimulatedServer): readonly Entry[] {
  const accounts = server.dataset.entries.filter((entry) => hasPassword(server, entry));
  return accounts.length > 0 ? accounts : server.dataset.entries;
}

/** The identities to try: anonymous, the rootdns, the DNs that rules name, and the accounts or else every entry. */
export function identitiesOf(server: SimulatedServer, everyEntry = false): Identity[] {
  const special = new Set([ROOT_DN, ...namedIdentities(server)]);
  const entries = everyEntry ? server.dataset.entries : accountsOf(server);
  return [
    ...[...special].map((normalDn) => server.dataset.get(normalDn) ?? { dn: normalDn, normalDn }),
    ...entries.filter(({ normalDn }) => !special.has(normalDn)),
  ];
}
