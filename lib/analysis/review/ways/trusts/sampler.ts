// Picks the entries that stand for many. A clause such as `dnattr=manager` may treat one identity differently on
// just those, so it picks on until each identity has one to which it is not related, if there is such an entry.
import { valueAt } from '@/lib/base/memo';
import { KnownConditions, type MatchingIdentities } from '../../../partition/known-conditions';
import type { TrustIndex } from './trust-index';
import type { ConditionTrust } from './trusts';

/** The first may be the widening identity itself, or be held back by another clause. */
const FEWEST = 2;
const MOST = 8;

interface Samples {
  count: number;
  /** For each condition, the identities that it relates to every sample so far. */
  readonly common: Map<ConditionTrust, readonly number[]>;
  /** The lists that are known to hold all of those. */
  readonly compared: Set<readonly MatchingIdentities[]>;
}

export class Sampler {
  private readonly byClass = new Map<unknown, Samples>();

  constructor(private readonly index: TrustIndex) {}

  /** Whether the entry is needed among the samples of a class. If so, it counts as one. */
  takes(position: number, sampled?: unknown): boolean {
    const samples = valueAt(this.byClass, sampled, (): Samples => ({
      count: 0,
      common: new Map(),
      compared: new Set(),
    }));
    if (samples.count >= MOST) return false;
    const isNeeded = this.narrows(samples, position) || samples.count < FEWEST;
    if (isNeeded) samples.count++;
    return isNeeded;
  }

  private narrows({ count, common, compared }: Samples, position: number): boolean {
    const { population, coverage } = this.index;
    const entry = population.entries[position];
    const trusts = count === 0 ? coverage.regionAt[position]?.relations : common.keys();
    let isNarrower = false;
    for (const trust of trusts ?? []) {
      const found = entry && KnownConditions.for(population).listsOn(trust.known, entry);
      const lists = typeof found === 'object' ? found : [];
      if (compared.has(lists)) continue;
      compared.add(lists);
      const related = new Set(lists.flatMap(({ identities }) => identities));
      const before = common.get(trust);
      const after = before?.filter((identity) => related.has(identity)) ?? [...related];
      isNarrower ||= after.length !== before?.length;
      if (after.length > 0) common.set(trust, after);
      else common.delete(trust);
    }
    return isNarrower;
  }
}
