// Each distinct condition of a configuration once, with the identities that it matches.
import { memoize, valueAt } from '@/lib/base/memo';
import type { ValueSelector } from '@/lib/config/grammars/access/types';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { valuesEqual } from '@/lib/ldap/value';
import type { CompiledCondition } from '@/lib/simulator/access/conditions';
import type { AccessRequest, TargetEntry } from '@/lib/simulator/access/request';
import type { CompiledClause, CompiledRule } from '@/lib/simulator/access/rule';
import { selectsValue } from '@/lib/simulator/access/target';
import { DEFAULT_CONNECTION } from '@/lib/simulator/connection';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import type { Truth } from '@/lib/simulator/truth';
import { conditionKey } from '../reachability/relations';
import { type Dependence, NO_ENTRY, anyEntry, dependenceOf } from './dependence';
import { ANONYMOUS, type Population } from './population';
import { SetCandidates } from './set-candidates';

/** The identities for which one condition holds, or is unknown. */
export interface MatchingIdentities {
  /** Names the condition and its answer. */
  readonly label: string;
  /** Names the list, among all lists of that condition. */
  readonly id: number;
  readonly isSure: boolean;
  readonly identities: readonly number[];
}

export interface KnownCondition extends Dependence {
  readonly label: string;
  readonly compiled: CompiledCondition;
}

export interface EntryFacts {
  readonly database: SimulatedDatabase;
  /** Includes all that cover it. */
  readonly rules: readonly CompiledRule[];
  readonly isStored: boolean;
  /** Whom the conditions on both match there, as far as they were asked. */
  matching?: {
    readonly condition: KnownCondition;
    readonly lists: readonly MatchingIdentities[];
    readonly next: EntryFacts['matching'];
  };
}

const FOR_ALL_ALIKE: Dependence = { onIdentity: false, onEntry: () => 'same' };
const SIGNED_IN: Dependence = { onIdentity: false };

let labels = 0;

const byPopulation = new WeakMap<Population, KnownConditions>();

export class KnownConditions {
  private readonly setCandidates: SetCandidates;
  private readonly attribute: AccessRequest['attribute'];
  private readonly byKey = new Map<unknown, KnownCondition>();
  private readonly onEntries = new Map<KnownCondition, Map<string, readonly MatchingIdentities[]>>();
  private readonly facts = new Map<TargetEntry, EntryFacts>();
  private lists = 0;

  /** In the order of the clause's own. */
  readonly of = memoize(({ conditions, source }: CompiledClause): readonly KnownCondition[] =>
    conditions.map((compiled) => this.know(compiled, source.ownValueOnly)),
  );

  /** For a condition on the identity alone. */
  readonly matching = memoize(({ label, compiled, identities }: KnownCondition) => {
    const entry = compiled.condition.kind === 'set' ? anyEntry(this.population) : NO_ENTRY;
    return this.sort(label, identities?.() ?? this.population.all, (identity) =>
      compiled.test(this.request(identity, entry)),
    );
  });

  /** Those whose own DN is a value that a rule selects. */
  readonly selectedBy = memoize((selector: ValueSelector) => {
    const { population } = this;
    const test = (identity: number): Truth =>
      selectsValue(selector, population.dnOf(identity), population.server.schema);
    const isPlain = selector.style === 'equal' && selector.rule.matches === valuesEqual && test(0) === false;
    return this.sort(`v${labels++}`, isPlain ? population.numbersOf([selector.value]) : population.all, test);
  });

  readonly named = memoize((dn: NormalDn) =>
    this.sort(`n${labels++}`, this.population.numbersOf([dn]), () => true),
  );

  /** With `realDn`, each identity is one that this DN acts as. */
  constructor(
    readonly population: Population,
    private readonly realDn?: NormalDn,
  ) {
    this.setCandidates = new SetCandidates(population);
    this.attribute = population.server.schema.builtIn('entry');
  }

  /** Shared by all who ask about one population. */
  static for(population: Population): KnownConditions {
    return valueAt(byPopulation, population, () => new KnownConditions(population));
  }

  /** Looking these up costs more than all else about an entry, and each partition needs them. */
  factsOf(entry: TargetEntry): EntryFacts {
    return valueAt(this.facts, entry, () => {
      const database = this.population.server.accessDatabaseOf(entry.normalDn);
      return {
        database,
        rules: database.rules.forEntry(entry),
        isStored: this.population.isStored(entry),
        matching: undefined,
      };
    });
  }

  request(identity: number, entry: TargetEntry, connection = DEFAULT_CONNECTION): AccessRequest {
    const dn = this.population.dnOf(identity);
    const requester = { dn, realDn: this.realDn ?? dn, connection };
    return { requester, entry, attribute: this.attribute, value: undefined };
  }

  /** Whom a condition on both matches on an entry. `same` means that it treats all alike there. */
  listsOn(
    condition: KnownCondition,
    entry: TargetEntry,
    facts = this.factsOf(entry),
  ): readonly MatchingIdentities[] | 'same' | undefined {
    for (let each = facts.matching; each; each = each.next)
      if (each.condition === condition) return each.lists;
    const { compiled, onEntry } = condition;
    const expanded = compiled.expand?.(this.request(ANONYMOUS, entry));
    if (compiled.expand && typeof expanded !== 'string') return 'same';
    const reach = onEntry?.(entry, expanded as string | undefined);
    if (!reach || reach === 'same') return reach;
    const lists = this.matchingOn(condition, entry, reach);
    facts.matching = { condition, lists, next: facts.matching };
    return lists;
  }

  /** Entries with the same `key` share their lists. */
  private matchingOn(
    condition: KnownCondition,
    entry: TargetEntry,
    { key, candidates }: { readonly key?: string; readonly candidates: () => readonly number[] },
  ): readonly MatchingIdentities[] {
    const find = (): MatchingIdentities[] =>
      this.sort(`~${condition.label}`, candidates(), (identity) =>
        condition.compiled.test(this.request(identity, entry)),
      );
    if (key === undefined) return find();
    return valueAt(
      valueAt(this.onEntries, condition, () => new Map<string, readonly MatchingIdentities[]>()),
      key,
      find,
    );
  }

  private know(compiled: CompiledCondition, ownValueOnly: boolean): KnownCondition {
    const { condition } = compiled;
    const isReal = 'real' in condition && condition.real;
    const isAnyUser = condition.kind === 'dnattr' && ownValueOnly && !isReal;
    return valueAt(this.byKey, isAnyUser ? 'any user' : (conditionKey(condition) ?? compiled), () => ({
      label: String(labels++),
      compiled,
      // Anonymous always has a class of its own, so these need no list.
      ...(isReal && this.realDn !== undefined
        ? FOR_ALL_ALIKE
        : isAnyUser || condition.kind === 'users' || condition.kind === 'anonymous'
          ? SIGNED_IN
          : dependenceOf(condition, ownValueOnly, this.population, this.setCandidates)),
    }));
  }

  private sort(
    label: string,
    candidates: readonly number[],
    test: (identity: number) => Truth,
  ): MatchingIdentities[] {
    const [surely, perhaps]: [number[], number[]] = [[], []];
    for (const identity of candidates) {
      const truth = test(identity);
      if (truth !== false) (truth === true ? surely : perhaps).push(identity);
    }
    const lists = [];
    if (surely.length > 0) lists.push({ label, id: this.lists++, isSure: true, identities: surely });
    if (perhaps.length > 0)
      lists.push({ label: `${label}?`, id: this.lists++, isSure: false, identities: perhaps });
    return lists;
  }
}
