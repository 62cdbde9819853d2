// Who matches each trust as the directory stands.
import { valueAt } from '@/lib/base/memo';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { type AccessRequest, requesterOf } from '@/lib/simulator/access/request';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';
import { NO_ENTRY, anyEntry } from '../../../partition/dependence';
import type { Population } from '../../../partition/population';
import type { Coverage } from './coverage';
import type { Trust } from './trusts';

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
    const { population } = this;
    const { server } = population;
    const holders = valueAt(this.holders, trust, () => new Set<number>());
    if (trust.kind === 'filter') return;
    if (trust.kind === 'rootdn')
      for (const identity of population.numbersOf([trust.dn])) holders.add(identity);
    else if (trust.kind === 'identity') {
      const entry = trust.compiled.condition.kind === 'set' ? anyEntry(population) : NO_ENTRY;
      const candidates = trust.dependence.identities?.() ?? population.all;
      for (const identity of this.matching(trust, entry, candidates)) holders.add(identity);
      // A group that lacks its class still counts on its own entry.
      const group = trust.dependence.group && server.dataset.get(trust.dependence.group);
      const special = group ? trust.dependence.onEntry?.(group, undefined) : undefined;
      if (group && typeof special === 'object')
        for (const identity of this.matching(trust, group, special.candidates())) holders.add(identity);
    } else {
      const shared = new Map<string, Relation>();
      for (const position of this.coverage.entriesOf(trust.permissions)) {
        const entry = population.entryAt(position);
        const expanded = trust.compiled.expand?.(requestOn(server, entry));
        if (trust.compiled.expand && typeof expanded !== 'string') continue;
        const reach = trust.dependence.onEntry?.(entry, expanded as string | undefined);
        if (typeof reach !== 'object') continue;
        const relate = (): Relation => {
          const relation = { trust, entries: [] };
          for (const identity of this.matching(trust, entry, reach.candidates())) {
            valueAt(this.related, identity, () => []).push(relation);
            holders.add(identity);
          }
          return relation;
        };
        (reach.key === undefined ? relate() : valueAt(shared, reach.key, relate)).entries.push(position);
      }
      return;
    }
    for (const identity of holders) valueAt(this.held, identity, () => []).push(trust);
  }

  private matching(
    { compiled }: Extract<Trust, { compiled: unknown }>,
    entry: Entry,
    candidates: readonly number[],
  ): number[] {
    const { population } = this;
    return candidates.filter((identity) => {
      const truth = compiled.test(requestOn(population.server, entry, population.dnOf(identity)));
      if (truth instanceof Unknown) this.undetermined.add(truth.reason);
      return truth === true;
    });
  }
}
