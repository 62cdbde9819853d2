import { namedIdentities } from '@/lib/analysis/partition/population';
import { ROOT_DN, type NormalDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, type Entry, hasClassNamed } from '@/lib/ldap/entry';
import { whyPasswordIsUnknown } from '@/lib/simulator/operations/stored-passwords';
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

const ACCOUNT_CLASSES = ['person', 'account', 'posixAccount', 'shadowAccount', 'simpleSecurityObject'];

export function isPerson(server: SimulatedServer, entry: Entry): boolean {
  return hasClassNamed(entry, 'person', server.schema);
}

/** A person or a service, as opposed to a folder or a group, whether or not the dataset shows its password. */
export function looksLikeAccount(server: SimulatedServer, entry: Entry): boolean {
  return (
    hasPassword(server, entry) ||
    findAttribute(entry, server.schema.builtIn('uid')) !== undefined ||
    ACCOUNT_CLASSES.some((name) => hasClassNamed(entry, name, server.schema))
  );
}

export function rootDns(server: SimulatedServer): NormalDn[] {
  return [...new Set(server.config.databases.flatMap(({ rootDn }) => rootDn || []))];
}

/**
 * The entries that have a password, locked or not, and the accounts whose password the export may have hidden. An
 * export without passwords cannot tell, so there all entries count.
 */
export function accountsOf(server: SimulatedServer): readonly Entry[] {
  const { entries } = server.dataset;
  if (!entries.some((entry) => hasPassword(server, entry))) return entries;
  return entries.filter(
    (entry) =>
      hasPassword(server, entry) || (looksLikeAccount(server, entry) && whyPasswordIsUnknown(server, entry)),
  );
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
