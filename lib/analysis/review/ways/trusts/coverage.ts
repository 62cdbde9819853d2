// Sorts the entries into regions: those that the same rules cover.
import { valueAt } from '@/lib/base/memo';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { KnownConditions } from '../../../partition/known-conditions';
import type { Population } from '../../../partition/population';
import type { Permission } from './trusts';

export interface Region {
  readonly id: number;
  readonly database: SimulatedDatabase;
  readonly rules: readonly CompiledRule[];
  /** Positions in the dataset. */
  readonly entries: number[];
}

export class Coverage {
  /** Undefined for an entry that no database holds. */
  readonly regionAt: readonly (Region | undefined)[];
  private readonly regionsBy = new Map<CompiledRule | SimulatedDatabase, Region[]>();

  constructor(population: Population) {
    const { server, entries } = population;
    const known = KnownConditions.for(population);
    const regions = new Map<string, Region>();
    const numbers = new Map(server.databases.map((database, at) => [database, at]));
    let last: Region | undefined;
    this.regionAt = entries.map((entry, position) => {
      const { database, rules: candidates } = known.factsOf(entry);
      if (!database.definition) return undefined;
      const rules = candidates.filter((rule) => rule.coversEntry(entry) !== false);
      const isLikeLast =
        last?.database === database &&
        last.rules.length === rules.length &&
        last.rules.every((rule, at) => rule === rules[at]);
      const key = (): string => `${numbers.get(database)} ${rules.map(({ place }) => place.position).join()}`;
      const region: Region =
        last && isLikeLast
          ? last
          : valueAt(regions, key(), () => ({ id: regions.size, database, rules, entries: [] }));
      last = region;
      region.entries.push(position);
      return region;
    });
    for (const region of regions.values())
      for (const owner of [region.database, ...region.rules])
        valueAt(this.regionsBy, owner, () => []).push(region);
  }

  regionsOf({ rule, database }: Permission): readonly Region[] {
    return this.regionsBy.get(rule ?? database) ?? [];
  }

  /** The entries that any of the permissions is about. */
  entriesOf(permissions: readonly Permission[]): number[] {
    return [...new Set(permissions.flatMap((each) => this.regionsOf(each)))].flatMap(
      ({ entries }) => entries,
    );
  }

  covers({ rule, database }: Permission, position: number): boolean {
    const region = this.regionAt[position];
    return region?.database === database && (!rule || region.rules.includes(rule));
  }
}
