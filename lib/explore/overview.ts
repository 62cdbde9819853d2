import { findAttribute, type Entry } from '@/lib/ldap/entry';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { placeOf, type Place } from '@/lib/simulator/trace';
import { accountsOf } from './access/identities';

/** Entries that make good first questions, so that no screen opens on an empty form. */
export interface Examples {
  readonly as: string;
  readonly login: string;
  readonly entry: string;
  readonly attribute: string;
  readonly base: string;
  readonly group?: { readonly dn: string; readonly attribute: string };
}

export interface Overview {
  /** The first error, if slapd would refuse the configuration. */
  readonly errors?: Place & { readonly count: number; readonly message: string };
  readonly examples: Examples;
}

const MEMBER_ATTRIBUTES = ['member', 'uniqueMember', 'memberUid', 'memberURL'];

function firstHeld(
  server: SimulatedServer,
  entry: Entry | undefined,
  names: readonly string[],
): string | undefined {
  return names.find((name) => {
    const description = server.schema.describe(name);
    return entry && description && findAttribute(entry, description);
  });
}

function asGroup(server: SimulatedServer, entry: Entry | undefined): Examples['group'] {
  const attribute = firstHeld(server, entry, MEMBER_ATTRIBUTES);
  return entry && attribute ? { dn: entry.dn, attribute } : undefined;
}

function examplesOf(server: SimulatedServer): Examples {
  const { dataset, schema } = server;
  const accounts = accountsOf(server).filter(({ normalDn }) => server.databaseOf(normalDn));
  // The first accounts of a directory tend to be its administrators, who make a dull example.
  const start = Math.min(8, Math.floor(accounts.length / 2));
  const [as, entry = as] = accounts.slice(start, start + 2);
  const suffix = server.databases.find(({ keepsEntries, isSubordinate }) => keepsEntries && !isSubordinate)
    ?.suffixes[0];
  const base = (as && server.superiorOf(as.normalDn)?.suffixes[0]) ?? suffix ?? '';
  const uid = as && findAttribute(as, schema.builtIn('uid'))?.values[0];
  return {
    as: as?.dn ?? '',
    login: typeof uid === 'string' ? uid : 'user',
    entry: entry?.dn ?? base,
    attribute: firstHeld(server, entry, ['homePhone', 'mail', 'cn']) ?? 'entry',
    base,
    group: asGroup(
      server,
      dataset.entries.find((each) => asGroup(server, each)),
    ),
  };
}

export function overview({ server }: Simulator): Overview {
  const errors = server.config.diagnostics.filter(({ severity }) => severity === 'error');
  const [first] = errors;
  return {
    errors: first && { ...placeOf(server.config, first.span), count: errors.length, message: first.message },
    examples: examplesOf(server),
  };
}

/** The entry with the attribute that holds its members, if it is a group. */
export function groupAt({ server, resolver }: Simulator, dn: string): Examples['group'] | null {
  return asGroup(server, resolver.entry(dn)) ?? null;
}
