// All that the search for ways knows of a directory before it tries a write.
import { memoize, valueAt } from '@/lib/base/memo';
import { scaled } from '@/lib/base/steps';
import type { AccessClause } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { authzPolicyOf } from '@/lib/simulator/identity/proxy';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { Population } from '../../../partition/population';
import { Identities } from '../../identities';
import { type MappingTarget, mappingTargets } from '../../mapped-logins';
import { Connections } from './connections';
import { Coverage } from './coverage';
import { Holders, type Relation } from './holders';
import { type Kinds, kindsOf } from './kinds';
import { leversOf } from './levers';
import { MadeUpValues } from './made-up-values';
import { type ProxyGrant, swayableProxyGrants } from './proxy-grants';
import { Readings } from './readings';
import { Sampler } from './sampler';
import { SetSlots } from './set-slots';
import { type Trust, type Trusts, conditionOf, trustsOf, type Permission } from './trusts';

const FEW_SAMPLES = 100;

export class TrustIndex {
  readonly server: SimulatedServer;
  readonly connections: Connections;
  readonly identities: Identities;
  /** That of `identities`, and then the DNs that entries name and nobody has. */
  readonly population: Population;
  readonly trusts: Trusts;
  readonly coverage: Coverage;
  readonly holders: Holders;
  readonly slots: SetSlots;
  readonly madeUp: MadeUpValues;
  readonly readings: Readings;
  readonly mappings: readonly MappingTarget[];
  readonly proxyGrants: readonly ProxyGrant[];
  /** The sets that read the requester's entry or search, each with entries that it decides about. */
  userSets: readonly { readonly trust: Trust; readonly targets: readonly number[] }[] = [];
  /** The conditions that match the requester's DN with a fixed pattern. */
  readonly patterns: readonly Trust[];
  /** The permissions that can lead to more. */
  levers: ReadonlySet<Permission> = new Set();
  private readonly byClause: ReadonlyMap<AccessClause | undefined, Permission>;
  private sorted: Kinds = { shapes: [], kinds: [], movers: [], profiles: [] };
  private knownEverybody: readonly number[] | undefined;

  /** Whom an identity may act as, on any connection. */
  readonly proxyTargetsOf = (dn: NormalDn): readonly NormalDn[] => {
    const lists = this.connections.all.map((connection) =>
      this.identities.actingAs.targetsOf(dn, connection),
    );
    return lists.some(({ length }) => length > 0) ? [...new Set(lists.flat())] : [];
  };

  /** Enough of some entries to have each kind, and each trust that they match. Pass the same list each time. */
  readonly samplesOf = memoize((positions: readonly number[]) =>
    this.enoughOf(positions.map((position) => position + 1)).map((identity) => identity - 1),
  );

  /** For each condition that relates an identity to entries, samples of those. */
  readonly relatedSamplesOf = memoize((identity: number): readonly Relation[] => {
    const byTrust = new Map<Trust, number[]>();
    const own = identity - 1;
    for (const { trust, entries } of this.holders.relationsOf(identity)) {
      const samples = valueAt(byTrust, trust, () => []);
      for (const position of entries.length > 1 ? this.samplesOf(entries) : entries) samples.push(position);
    }
    return [...byTrust].map(([trust, positions]) => ({
      trust,
      entries: [...new Set([...this.samplesOf(positions), ...positions.filter((each) => each === own)])],
    }));
  });

  /** Enough of some entries of one shape to tell whether one may write any of them. */
  readonly testCasesOf = memoize((positions: readonly number[]) => {
    const sampler = new Sampler(this);
    return positions.filter((position) => sampler.takes(position));
  });

  private constructor(
    readonly simulator: Simulator,
    others: readonly NormalDn[],
    identities: Identities | undefined,
  ) {
    const server = (this.server = simulator.server);
    this.connections = new Connections(server);
    this.identities = identities ?? new Identities(server, this.connections.all, others);
    const withoutEntry = this.identities.population.dns.slice(server.dataset.size + 1);
    // cn=config has a rootdn even where nothing names it. Nobody can bind as that, but one can act as it.
    const roots =
      authzPolicyOf(server) === 'none'
        ? []
        : server.databases.flatMap(({ rootDn }) => (rootDn && !server.dataset.get(rootDn) ? rootDn : []));
    const all = [...new Set([...withoutEntry, ...this.identities.dangling, ...roots])];
    this.population =
      all.length > withoutEntry.length ? new Population(server, all) : this.identities.population;
    this.trusts = trustsOf(this.population);
    this.byClause = new Map(this.trusts.permissions.map((each) => [each.clause, each]));
    this.coverage = new Coverage(this.population, this.trusts);
    this.holders = new Holders(this.population, this.coverage);
    this.slots = new SetSlots(server);
    this.madeUp = new MadeUpValues(server);
    this.readings = new Readings(this.population, this.coverage, this.slots, this.madeUp);
    this.mappings = mappingTargets(server);
    this.proxyGrants = swayableProxyGrants(server);
    this.patterns = this.trusts.all.filter(
      (trust) => trust.kind === 'identity' && conditionOf(trust)?.kind === 'dn-regex',
    );
  }

  /** `others` count as identities whatever the configuration says. */
  static *of(
    simulator: Simulator,
    others: readonly NormalDn[] = [],
    identities?: Identities,
  ): Generator<number, TrustIndex> {
    const index = new TrustIndex(simulator, others, identities);
    const { trusts, holders, readings, population } = index;
    for (const trust of trusts.all) {
      yield 0.2 + (0.5 * trust.id) / trusts.all.length;
      holders.add(trust);
      readings.add(trust);
    }
    for (const identity of population.all.slice(population.entries.length + 1)) {
      const dn = population.dnOf(identity);
      for (const trust of holders.heldBy(identity)) readings.addFree(dn, trust, []);
      for (const { trust, entries } of holders.relationsOf(identity)) readings.addFree(dn, trust, entries);
    }
    index.levers = leversOf(index);
    for (const lever of index.levers) for (const trust of lever.trusts) trust.isLever = true;
    for (const trust of trusts.all)
      if (trust.kind === 'filter') trust.isLever = trust.permissions.some((each) => index.levers.has(each));
    index.sorted = yield* scaled(kindsOf(index), 0.7, 1);
    index.userSets = trusts.all.flatMap((trust) => {
      const condition = conditionOf(trust);
      if (condition?.kind !== 'set' || !/user\W*(\/|->)|ldap:/.test(condition.expression.source)) return [];
      return {
        trust,
        targets: trust.kind === 'pair' ? index.samplesOf(index.coverage.entriesOf(trust.permissions)) : [],
      };
    });
    return index;
  }

  /** Samples of all identities, the rootdns first. */
  get everybody(): readonly number[] {
    if (this.knownEverybody) return this.knownEverybody;
    const roots = this.population.numbersOf(this.trusts.roots.map(({ dn }) => dn));
    return (this.knownEverybody = this.enoughOf([...roots, ...this.population.all.slice(1)]));
  }

  moverOf(identity: number): number {
    return this.sorted.movers[identity] ?? -1;
  }

  profileOf(identity: number): number {
    return this.sorted.profiles[identity] ?? -1;
  }

  shapeOf(identity: number): number {
    return this.sorted.shapes[identity] ?? -1;
  }

  kindOf(identity: number): number {
    return this.sorted.kinds[identity] ?? -1;
  }

  permissionOf(clause: AccessClause | undefined): Permission | undefined {
    return clause && this.byClause.get(clause);
  }

  identityOf(dn: NormalDn): number | undefined {
    return this.population.numbersOf([dn])[0];
  }

  private enoughOf(identities: readonly number[]): number[] {
    const [byProfile, byTrait] = [new Sampler(this), new Sampler(this)];
    const distinct = identities.filter((identity) => byProfile.takes(identity - 1, this.profileOf(identity)));
    if (distinct.length <= FEW_SAMPLES) return distinct;
    return distinct.filter((identity) => {
      const trusts = [
        ...this.holders.heldBy(identity),
        ...this.holders.relationsOf(identity).map(({ trust }) => trust),
      ];
      const traits = new Set([
        `${this.kindOf(identity)}`,
        ...trusts.map(({ id }) => `${this.shapeOf(identity)} ${id}`),
      ]);
      return [...traits].map((trait) => byTrait.takes(identity - 1, trait)).includes(true);
    });
  }
}
