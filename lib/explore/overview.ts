import { findAttribute, type Entry } from '@/lib/ldap/entry';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { placeOf, type Place } from '@/lib/simulator/trace';
import { accountsOf, isPerson, looksLikeAccount } from './access/identities';
import { Logins, type Verdict } from './access/logins';
import type { AskedConnection } from './scenario';
import { afterChanges, type Story } from './story';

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
  /** If the export ended at a limit, how many entries it had by then. */
  readonly cutShortAfter?: number;
}

const ACCOUNTS_TRIED = 20;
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

function examplesOf(simulator: Simulator): Examples {
  const { server } = simulator;
  const { dataset, schema } = server;
  const held = accountsOf(server).filter(({ normalDn }) => server.databaseOf(normalDn));
  const likely = held.filter((entry) => looksLikeAccount(server, entry));
  const accounts = likely.length > 0 ? likely : held;
  // The first accounts of a directory tend to be its administrators, who make a dull example.
  const start = Math.min(8, Math.floor(accounts.length / 2));
  const candidates = accounts.slice(start, start + ACCOUNTS_TRIED);
  const logins = new Logins(simulator);
  const ordinary = candidates.filter((account) => !logins.of(account).state);
  const [as, entry = as] = ordinary.length > 0 ? ordinary : candidates;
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

export function overview(simulator: Simulator): Overview {
  const { server } = simulator;
  const errors = server.config.diagnostics.filter(({ severity }) => severity === 'error');
  const [first] = errors;
  return {
    errors: first && { ...placeOf(server.config, first.span), count: errors.length, message: first.message },
    examples: examplesOf(simulator),
    cutShortAfter: server.dataset.isPartial ? server.dataset.size : undefined,
  };
}

/** The entry with the attribute that holds its members, if it is a group. */
export function groupAt({ server, resolver }: Simulator, dn: string): Examples['group'] | null {
  return asGroup(server, resolver.entry(dn)) ?? null;
}

/** An account that cannot log in: best of all one that is locked or the like, at worst one that is undetermined. */
export function blockedAccount(
  original: Simulator,
  { connection, kept }: Story & { connection?: AskedConnection },
): string | null {
  const simulator = afterChanges(original, { kept });
  const { server } = simulator;
  const logins = new Logins(simulator, connection);
  const first: Partial<Record<Verdict, string>> = {};
  for (const account of accountsOf(server)) {
    if (!looksLikeAccount(server, account)) continue;
    const { verdict, state } = logins.of(account);
    if (verdict === 'denied' && state) return account.dn;
    first[verdict] ??= account.dn;
  }
  return first.denied ?? first.undetermined ?? null;
}

/** An account without memberOf, best of all a person whom a group lists. */
export function accountWithoutMemberOf(simulator: Simulator, story: Story): string | null {
  const { server } = afterChanges(simulator, story);
  const { dataset, schema } = server;
  const lacking = dataset.entries.filter(
    (entry) => looksLikeAccount(server, entry) && !firstHeld(server, entry, ['memberOf']),
  );
  const people = lacking.filter((account) => isPerson(server, account));
  const attributes = ['member', 'uniqueMember'].flatMap((name) => schema.describe(name) ?? []);
  const isListed = ({ normalDn }: Entry): boolean =>
    attributes.some((each) => dataset.withValue(each, normalDn).length > 0);
  return (people.find(isListed) ?? lacking.find(isListed) ?? people[0] ?? lacking[0])?.dn ?? null;
}
