// Sample entries on which the lints evaluate the rules, since they have no dataset.
import type { AccessTarget } from '@/lib/config/grammars/access/types';
import { type NormalDn, childDn, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type Entry, createEntry } from '@/lib/ldap/entry';
import { filterItems } from '@/lib/ldap/filter/filter';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';

type Attributes = Readonly<Record<string, readonly string[]>>;

export interface SampleEntryKind {
  readonly rdn: string;
  readonly attributes: Attributes;
  /** Also give it the values that the rule's filter asks for. */
  readonly fitsFilter: boolean;
}

export const ACCOUNT: SampleEntryKind = {
  rdn: 'uid=someone',
  attributes: {
    objectClass: ['inetOrgPerson', 'posixAccount', 'shadowAccount', 'person'],
    uid: ['someone'],
    cn: ['someone'],
    userPassword: ['x'],
  },
  fitsFilter: true,
};

/** A rule that picks groups by a filter is assumed to open them on purpose, so this does not fit filters. */
export const GROUP: SampleEntryKind = {
  rdn: 'cn=some-group',
  attributes: { objectClass: ['groupOfNames', 'groupOfUniqueNames', 'posixGroup'], cn: ['some-group'] },
  fitsFilter: false,
};

const REMOTE = { peername: 'IP=198.51.100.7:40000', domain: 'unknown' };

/** The connections that anybody on the network can make: with and without TLS. */
export const REMOTE_CONNECTIONS: readonly SimulatedConnection[] = [
  REMOTE,
  { ...REMOTE, ssf: 256, tls_ssf: 256 },
];

function sampleDnsFor({ dn }: AccessTarget, database: SimulatedDatabase, rdn: string): string[] {
  const suffix = database.suffixes[0] || ('dc=example' as NormalDn);
  if (dn?.style === 'base') return [dn.dn];
  if (dn?.style === 'regex') {
    const sample = dn.pattern.sample().replace(/^x(?=,)/, rdn);
    return [sample, childDn(sample, suffix), childDn(rdn, sample)];
  }
  const parent = dn && !(database.definition && isWithin(suffix, dn.dn)) ? dn.dn : suffix;
  return [childDn(rdn, parent), childDn(rdn, childDn('ou=somewhere', parent))];
}

/** Entries of the database that the target is likely to cover. */
export function sampleEntriesFor(
  target: AccessTarget,
  database: SimulatedDatabase,
  { rdn, attributes, fitsFilter }: SampleEntryKind,
): Entry[] {
  const { server } = database;
  const values: Record<string, readonly string[]> = { ...attributes };
  for (const item of target.filter && fitsFilter ? filterItems(target.filter.filter) : []) {
    if (!item.attribute || !server.schema.describe(item.attribute)) continue;
    values[item.attribute] = [...(values[item.attribute] ?? []), 'value' in item ? String(item.value) : 'x'];
  }
  return sampleDnsFor(target, database, rdn).flatMap((dn) => {
    const entry = createEntry(dn, values, server.schema);
    if (!entry.ok) return [];
    const isHeld =
      database.definition?.isPartial || server.accessDatabaseOf(entry.value.normalDn) === database;
    return isHeld ? entry.value : [];
  });
}
