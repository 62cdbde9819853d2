// Every identity that can bind by any means, or that somebody other than a rootdn can act as.
import { holdsDns } from '@/lib/config/grammars/access/group';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition } from '@/lib/config/grammars/access/types';
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN, childDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, normalValues } from '@/lib/ldap/entry';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { conditionsOf } from '@/lib/simulator/access/server-rules';
import { DEFAULT_CONNECTION, type SimulatedConnection } from '@/lib/simulator/connection';
import { isBuiltInDatabase } from '@/lib/simulator/operations/built-in/entries';
import { whyPasswordIsUnknown } from '@/lib/simulator/operations/stored-passwords';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type IdentityKind, identityKindOf } from '../impact/findings/identity-kinds';
import { ANONYMOUS, Population, namedIdentities } from '../partition/population';
import { ActingAs } from './acting-as';
import { type MappingTarget, mappingTargets } from './mapped-logins';

/** `named` is a DN without a password here that the configuration or a group names, such as a local user's. */
export type Means = 'anonymous' | 'rootdn' | 'password' | 'sasl' | 'certificate' | 'named' | 'acted-as';

/** Whether the DN lies where no entry of the dataset could, as SASL's names and those of a remote server do. */
export function isOutside(server: SimulatedServer, dn: NormalDn): boolean {
  const database = server.databaseOf(dn);
  return (
    !database || (!isBuiltInDatabase(database) && server.lookUp(dn) !== undefined && !server.dataset.get(dn))
  );
}

/** One made-up DN for each scope or pattern that names identities without entries, such as Kerberos principals. */
function standInsOf(server: SimulatedServer): NormalDn[] {
  const texts = [...new Set(conditionsOf(server))].flatMap((condition) => {
    if (condition.kind === 'dn' && typeof condition.dn === 'string' && condition.scope !== 'base')
      return childDn('uid=anyone', condition.dn);
    if (condition.kind !== 'dn-regex' || condition.pattern.references.length > 0) return [];
    const pattern = compilePattern(fixedText(condition.pattern) ?? '');
    return pattern.ok ? pattern.value.samples().filter((sample) => /,cn=auth$/.test(sample)) : [];
  });
  return texts.flatMap((text) => {
    const dn = normalizeDn(text, server.schema);
    return dn.ok && isOutside(server, dn.value) ? dn.value : [];
  });
}

/** For a set, which may be a template, these are all its words that name an attribute. */
export function attributesReadBy(condition: Condition | undefined, schema: Schema): AttributeDescription[] {
  if (condition?.kind === 'group' || condition?.kind === 'dnattr') return [condition.attribute];
  if (condition?.kind !== 'set') return [];
  // The RDNs of a DN in brackets are not read, but the filter of a URL is.
  const words =
    condition.expression.source.replace(/[[,]\s*[\w-]+=/g, ' ').match(/[a-z](?:\w|-(?!>))*/gi) ?? [];
  return words.flatMap((word) => schema.describe(word) ?? []);
}

/** A value of uniqueMember with a UID after its DN matches nobody. */
const WITH_UID = /#'[01]*'B$/i;

function danglingDns(server: SimulatedServer): Set<NormalDn> {
  const { dataset, schema } = server;
  const read = new Set(conditionsOf(server).flatMap((condition) => attributesReadBy(condition, schema)));
  const dangling = new Set<NormalDn>();
  for (const { attributes } of read.size > 0 ? dataset.entries : [])
    for (const attribute of attributes)
      if (read.has(attribute.description) && holdsDns(attribute.description.type))
        for (const dn of normalValues(attribute, schema) as readonly NormalDn[])
          if (dn !== ROOT_DN && !dataset.get(dn) && !WITH_UID.test(dn)) dangling.add(dn);
  return dangling;
}

function takesCertificates({ config }: SimulatedServer): boolean {
  const level = lastSetting(config.global, 'TLSVerifyClient')?.directive.args[0]?.value;
  return level !== undefined && level.toLowerCase() !== 'never';
}

export class Identities {
  /** All entries are in it, whether or not they can bind, and the identities without an entry. */
  readonly population: Population;
  readonly actingAs: ActingAs;
  /** Made-up DNs, each for all the identities without an entry that a scope or a pattern names. */
  readonly standIns: ReadonlySet<NormalDn>;
  /** The DNs without an entry that entries name in an attribute which some rule reads. */
  readonly dangling: ReadonlySet<NormalDn>;
  private readonly means: (Means | undefined)[];
  private readonly kinds: readonly IdentityKind[];

  /** `others` count as identities whatever the configuration says. A `known` population is used if it has all. */
  constructor(
    server: SimulatedServer,
    connections: readonly SimulatedConnection[] = [DEFAULT_CONNECTION],
    others: readonly NormalDn[] = [],
    known?: Population,
  ) {
    const { dataset } = server;
    const mappings = mappingTargets(server);
    const isMapped = (dn: NormalDn): boolean =>
      mappings.some((each) => each.kind === 'pattern' && each.matches(dn));
    this.standIns = new Set(standInsOf(server));
    this.dangling = danglingDns(server);
    const named = new Set([
      ...namedIdentities(server),
      ...mappings.flatMap((each) => (each.kind === 'fixed' ? each.dn : [])),
      ...[...this.dangling].filter((dn) => isOutside(server, dn) || isMapped(dn)),
      ...this.standIns,
      ...others,
    ]);
    const roots = new Set(server.databases.flatMap(({ rootDn }) => rootDn ?? []));
    this.actingAs = new ActingAs(server, [
      ...dataset.entries.map(({ normalDn }) => normalDn),
      ...new Set([...named, ...roots]),
    ]);
    const withoutEntry = [...new Set([...named, ...this.actingAs.named])].filter(
      (dn) => dn !== ROOT_DN && !dataset.get(dn),
    );
    const population = (this.population =
      known?.numbersOf(withoutEntry).length === withoutEntry.length
        ? known
        : new Population(server, withoutEntry));
    this.kinds = population.all.map((identity) => identityKindOf(population, named, identity));
    const hasCertificates = takesCertificates(server);
    this.means = population.dns.map((dn, identity) => {
      if (identity === ANONYMOUS) return 'anonymous';
      if (roots.has(dn)) return 'rootdn';
      return this.meansOfEntry(identity, mappings, hasCertificates) ?? (named.has(dn) ? 'named' : undefined);
    });
    // Acting as another does not chain, so only those who bind themselves count as actors.
    const actors = population.numbersOf(this.actingAs.actors).filter((actor) => this.means[actor]);
    for (const actor of actors)
      for (const connection of connections)
        for (const target of population.numbersOf(
          this.actingAs.targetsOf(population.dnOf(actor), connection),
        ))
          this.means[target] ??= 'acted-as';
  }

  /** Those that can bind or be acted as, by number. */
  get all(): number[] {
    return this.population.all.filter((identity) => this.means[identity]);
  }

  /** Undefined for an entry that nobody can be, such as most groups and units. */
  meansOf(identity: number): Means | undefined {
    return this.means[identity];
  }

  canBind(identity: number): boolean {
    return !!this.means[identity] && this.means[identity] !== 'acted-as';
  }

  kindOf(identity: number): IdentityKind {
    return this.kinds[identity] ?? 'other';
  }

  private meansOfEntry(
    identity: number,
    mappings: readonly MappingTarget[],
    hasCertificates: boolean,
  ): Means | undefined {
    const { server, entries } = this.population;
    const entry = entries[identity - 1];
    if (!entry) return undefined;
    const isAccount = this.kindOf(identity) !== 'other';
    if (findAttribute(entry, server.schema.builtIn('userPassword'))) return 'password';
    if (isAccount && whyPasswordIsUnknown(server, entry)) return 'password';
    const isMapped = mappings.some((mapping) => {
      if (mapping.kind === 'fixed') return mapping.dn === entry.normalDn;
      if (mapping.kind === 'search') return mapping.matches(entry);
      return mapping.kind === 'pattern' ? mapping.matches(entry.normalDn) : isAccount;
    });
    if (isMapped) return 'sasl';
    return hasCertificates && isAccount ? 'certificate' : undefined;
  }
}
