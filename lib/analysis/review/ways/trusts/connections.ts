// The connections worth trying for one check: one of each kind that its rules tell apart.
import { memoize, valueAt } from '@/lib/base/memo';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { type ConnectionCases, connectionCases } from '../../../impact/connections';
import { truthCode } from '../../../partition/rule-classifier';
import { conditionKey } from '../../../reachability/relations';
import { everyConnection } from '../../grants/survey/connection-kinds';
import { firstPerKind } from './numbering';

export class Connections {
  /** The plainest first. */
  readonly all: readonly SimulatedConnection[];
  readonly isComplete: boolean;
  private readonly conditions: ConnectionCases['conditions'];
  /** How many of the first ones the rules tell apart. The others repeat them after a SASL bind. */
  private readonly toldApart: number;
  private readonly known = new Map<string, readonly SimulatedConnection[]>();

  /** The positions of a rule's conditions among those on the connection. */
  private readonly askedBy = memoize(({ source }: CompiledRule): number[] => {
    const keys = new Set(
      source.clauses.flatMap(({ conditions }) => conditions.map((each) => conditionKey(each, true))),
    );
    return this.conditions.flatMap(({ condition }, at) =>
      keys.has(conditionKey(condition, true)) ? at : [],
    );
  });

  private readonly askingRules = memoize((rules: readonly CompiledRule[]) =>
    rules.filter((rule) => this.askedBy(rule).length > 0),
  );

  constructor(private readonly server: SimulatedServer) {
    const { cases, conditions, isComplete } = connectionCases([server], true);
    [this.conditions, this.isComplete, this.toldApart] = [conditions, isComplete, cases.length];
    this.all = everyConnection(server).cases;
  }

  on(entry: TargetEntry, attribute: AttributeDescription): readonly SimulatedConnection[] {
    if (this.all.length === 1) return this.all;
    const asked = this.askingRules(this.server.accessDatabaseOf(entry.normalDn).rules.all).flatMap((rule) =>
      rule.coversAttribute(attribute) !== false && rule.coversEntry(entry) !== false
        ? this.askedBy(rule)
        : [],
    );
    return valueAt(this.known, asked.join(), () => {
      const truthsOf = (at: number): string =>
        asked.map((each) => truthCode(this.conditions[each]?.truths[at] ?? false)).join('');
      return firstPerKind(Array(this.toldApart).keys(), truthsOf).flatMap((at) => this.all[at] ?? []);
    });
  }
}
