// Sorts the entries into regions: those that the same rules cover, and on which the same clauses can hold.
import { valueAt } from '@/lib/base/memo';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import { KnownConditions } from '../../../partition/known-conditions';
import type { Population } from '../../../partition/population';
import { requestOn } from './holders';
import { type ConditionTrust, type Permission, type Trusts, isRelation } from './trusts';

export interface Region {
  readonly id: number;
  readonly database: SimulatedDatabase;
  readonly rules: readonly CompiledRule[];
  /** The answers there of the conditions that ask about the entry alone. */
  readonly answers: string;
  /** The conditions of its rules that relate a requester to an entry. */
  readonly relations: readonly ConditionTrust[];
  /** Positions in the dataset. */
  readonly entries: number[];
}

/** Looks up those conditions of some rules that depend on the entry and are wanted. */
function conditionsByRule(
  permissions: readonly Permission[],
  isWanted: (trust: ConditionTrust) => boolean,
): (rules: readonly CompiledRule[]) => ConditionTrust[] {
  const byRule = new Map<CompiledRule | undefined, ConditionTrust[]>();
  for (const { rule, trusts } of permissions)
    for (const trust of trusts)
      if (trust.kind === 'pair' && isWanted(trust)) valueAt(byRule, rule, () => []).push(trust);
  return (rules) => (byRule.size > 0 ? [...new Set(rules.flatMap((rule) => byRule.get(rule) ?? []))] : []);
}

export class Coverage {
  /** Undefined for an entry that no database holds. */
  readonly regionAt: readonly (Region | undefined)[];
  private readonly regionsBy = new Map<CompiledRule | SimulatedDatabase, Region[]>();

  constructor(population: Population, { permissions }: Trusts) {
    const { server, entries } = population;
    const known = KnownConditions.for(population);
    const regions = new Map<string, Region>();
    const numbers = new Map(server.databases.map((database, at) => [database, at]));
    const onEntryAlone = conditionsByRule(permissions, (trust) => !isRelation(trust));
    const relating = conditionsByRule(permissions, isRelation);
    let last: Region | undefined;
    this.regionAt = entries.map((entry, position) => {
      const { database, rules: candidates } = known.factsOf(entry);
      if (!database.definition) return undefined;
      const rules = candidates.filter((rule) => rule.coversEntry(entry) !== false);
      let answers = '';
      for (const { id, compiled } of onEntryAlone(rules))
        answers += compiled.test(requestOn(server, entry)) === false ? '' : ` +${id}`;
      const isLikeLast =
        last?.database === database &&
        last.answers === answers &&
        last.rules.length === rules.length &&
        last.rules.every((rule, at) => rule === rules[at]);
      const key = (): string =>
        `${numbers.get(database)} ${rules.map(({ place }) => place.position).join()}${answers}`;
      const region: Region =
        last && isLikeLast
          ? last
          : valueAt(regions, key(), () => ({
              id: regions.size,
              database,
              rules,
              answers,
              relations: relating(rules),
              entries: [],
            }));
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
