// Who matches each trust as the directory stands.
import { valueAt } from '@/lib/base/memo';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type AccessRequest, requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { anyEntry } from '../../../partition/dependence';
import { KnownConditions, type MatchingIdentities } from '../../../partition/known-conditions';
import type { Population } from '../../../partition/population';
import type { Coverage } from './coverage';
import type { ConditionTrust, Trust } from './trusts';

/** The entries on which a pair condition matches the same identities. */
export interface Relation {
  readonly trust: Trust;
  readonly entries: number[];
}

export function requestOn(server: SimulatedServer, entry: Entry, dn = ROOT_DN): AccessRequest {
  return { requester: requesterOf(dn), entry, attribute: server.schema.builtIn('entry'), value: undefined };
}

export class Holders {
  /** Why there may be more holders. */
  readonly undetermined = new Set<string>();
  private readonly held = new Map<number, Trust[]>();
  private readonly related = new Map<number, Relation[]>();
  private readonly holders = new Map<Trust, Set<number>>();

  constructor(
    private readonly population: Population,
    private readonly coverage: Coverage,
  ) {}

  /** Those on the identity alone, and the rootdns. */
  heldBy(identity: number): readonly Trust[] {
    return this.held.get(identity) ?? [];
  }

  relationsOf(identity: number): readonly Relation[] {
    return this.related.get(identity) ?? [];
  }

  /** Those who match it, on any entry. */
  of(trust: Trust): ReadonlySet<number> {
    return valueAt(this.holders, trust, () => new Set<number>());
  }

  add(trust: Trust): void {
    if (trust.kind === 'filter') return;
    const { population } = this;
    const known = KnownConditions.for(population);
    const holders = valueAt(this.holders, trust, () => new Set<number>());
    if (trust.kind === 'pair') return this.addRelations(trust, holders);
    if (trust.kind === 'rootdn')
      for (const identity of population.numbersOf([trust.dn])) holders.add(identity);
    else {
      for (const identity of this.sureOf(known.matching(trust.known), trust, anyEntry(population)))
        holders.add(identity);
      // A group that lacks its class still counts on its own entry.
      const group = trust.known.group && population.server.dataset.get(trust.known.group);
      const special = group ? known.listsOn(trust.known, group) : undefined;
      if (group && typeof special === 'object')
        for (const identity of this.sureOf(special, trust, group)) holders.add(identity);
    }
    for (const identity of holders) valueAt(this.held, identity, () => []).push(trust);
  }

  private addRelations(trust: ConditionTrust, holders: Set<number>): void {
    const known = KnownConditions.for(this.population);
    const relations = new Map<readonly MatchingIdentities[], Relation>();
    for (const position of this.coverage.entriesOf(trust.permissions)) {
      const entry = this.population.entryAt(position);
      const lists = known.listsOn(trust.known, entry);
      if (typeof lists !== 'object' || lists.length === 0) continue;
      let relation = relations.get(lists);
      if (!relation) {
        relations.set(lists, (relation = { trust, entries: [] }));
        for (const identity of this.sureOf(lists, trust, entry)) {
          valueAt(this.related, identity, () => []).push(relation);
          holders.add(identity);
        }
      }
      relation.entries.push(position);
    }
  }

  private isRoot(identity: number): boolean {
    return this.population.server.isRootDn(this.population.dnOf(identity));
  }

  /** Those that surely match. It notes why others may. */
  private sureOf(
    lists: readonly MatchingIdentities[],
    { compiled }: ConditionTrust,
    entry: Entry,
  ): readonly number[] {
    const { population } = this;
    const doubtful = lists
      .find(({ isSure }) => !isSure)
      ?.identities.find((identity) => !this.isRoot(identity));
    const truth =
      doubtful !== undefined && compiled.test(requestOn(population.server, entry, population.dnOf(doubtful)));
    if (truth instanceof Unknown) this.undetermined.add(truth.reason);
    return lists.find(({ isSure }) => isSure)?.identities ?? [];
  }
}
