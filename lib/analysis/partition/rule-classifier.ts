import { addCount, memoize, valueAt } from '@/lib/base/memo';
import { formatFilter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { dnKeyOf } from '@/lib/simulator/access/target';
import type { SimulatedConnection } from '@/lib/simulator/connection';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import type { Truth } from '@/lib/simulator/truth';
import type { EntryFacts, KnownCondition, KnownConditions, MatchingIdentities } from './known-conditions';
import { ANONYMOUS } from './population';

/** What the rules that a request on some entries can reach ask about the requester. */
export interface Coverage {
  readonly id: number;
  /** From the conditions on the identity alone. */
  readonly lists: readonly MatchingIdentities[];
  /** The conditions that may depend on any entry. */
  readonly onEntries: readonly KnownCondition[];
  /** Those that depend only on their own group's entry, by its DN, and on entries that are not stored. */
  readonly onRareEntries: ReadonlyMap<string | undefined, readonly KnownCondition[]>;
}

/** Everything about an entry that can affect a decision. */
export interface EntryProfile {
  signature: string;
  readonly coverages: Coverage[];
  readonly relations: KnownCondition[];
  readonly matching: MatchingIdentities[];
}

/** The rules that may cover some entries, with one rule for each distinct target among them. */
interface Shortlist {
  readonly rules: readonly CompiledRule[];
  readonly targets: readonly CompiledRule[];
  readonly coverages: Map<string, Coverage>;
}

/** A list that more clauses use than this is shared as it is, since trimming it for each would cost more. */
const MAX_TRIMMED_USES = 4;

export function truthCode(truth: Truth): number {
  return truth === true ? 1 : truth === false ? 0 : 2;
}

/** Equal for rules that cover the same entries. */
export function entryTargetKey({ source: { target } }: CompiledRule): string {
  return `${dnKeyOf(target)}\n${target.filter && formatFilter(target.filter.filter)}`;
}

/** Whether no request that the rule covers goes on to a later rule. */
function isFinal({ source: { target, clauses } }: CompiledRule): boolean {
  return (
    !(target.value ?? target.operations ?? target.control) &&
    clauses.every(({ control }) => control !== 'break')
  );
}

/** Finds the properties of identities and entries that one configuration's rules depend on. */
export class RuleClassifier {
  private readonly attributes: readonly AttributeDescription[];
  private readonly coverages = new Map<string, Coverage>();
  private readonly uses = new Map<KnownCondition, number>();

  private readonly attributesOf = memoize((rule: CompiledRule) =>
    this.attributes.filter((attribute) => rule.coversAttribute(attribute) !== false),
  );

  private readonly shortlistsOf = memoize((database: SimulatedDatabase) => {
    for (const rule of database.rules.all)
      if (this.attributesOf(rule).length > 0)
        for (const clause of rule.clauses)
          for (const each of this.known.of(clause)) addCount(this.uses, each, 1);
    const keyOf = memoize(entryTargetKey);
    return memoize((candidates: readonly CompiledRule[]): Shortlist => {
      const rules = candidates.filter((rule) => this.attributesOf(rule).length > 0);
      const targets = [...new Map(rules.map((rule) => [keyOf(rule), rule])).values()];
      return { rules, targets, coverages: new Map() };
    });
  });

  /**
   * Whoever stops at one clause is taken out of the later ones' lists. Otherwise people who are in several groups
   * would make a class for each combination.
   */
  private readonly listsOf = memoize((rule: CompiledRule) => {
    const { value } = rule.source.target;
    // The requester's own DN is one of the values that are asked about.
    const lists = value ? [...this.known.selectedBy(value)] : [];
    const stopped = new Set<number>();
    for (const clause of rule.clauses) {
      const conditions = this.known.of(clause);
      const stops =
        conditions.length === 1 && clause.source.control !== 'continue' && !clause.source.ownValueOnly;
      for (const condition of conditions.filter(({ onIdentity }) => onIdentity))
        for (const list of this.known.matching(condition)) {
          const isTrimmed = (this.uses.get(condition) ?? 0) <= MAX_TRIMMED_USES;
          const left = isTrimmed
            ? list.identities.filter((identity) => !stopped.has(identity))
            : list.identities;
          lists.push(left.length === list.identities.length ? list : { ...list, identities: left });
          if (isTrimmed && stops && list.isSure && condition.compiled.condition.kind !== 'set')
            for (const identity of left) stopped.add(identity);
        }
    }
    return lists;
  });

  constructor(
    private readonly known: KnownConditions,
    attributes: readonly string[],
    private readonly connections: readonly SimulatedConnection[],
  ) {
    this.attributes = attributes.flatMap(
      (name) => known.population.server.schema.describeLoosely(name) ?? [],
    );
  }

  addProfile(entry: TargetEntry, profile: EntryProfile): void {
    const facts = this.known.factsOf(entry);
    const { database, rules: candidates, isStored } = facts;
    const { rules, targets, coverages } = this.shortlistsOf(database)(candidates);
    let truths = '';
    for (const rule of targets) truths += truthCode(rule.coversEntry(entry));
    const coverage = valueAt(coverages, truths, () => this.coverageOf(database, rules, entry));
    profile.signature += `|${coverage.id}`;
    profile.coverages.push(coverage);
    for (const condition of coverage.onEntries) this.addCondition(condition, entry, facts, profile);
    if (coverage.onRareEntries.size === 0) return;
    const rare = isStored
      ? coverage.onRareEntries.get(entry.normalDn)
      : [...coverage.onRareEntries.values()].flat();
    for (const condition of rare ?? []) this.addCondition(condition, entry, facts, profile);
  }

  private coverageOf(
    database: SimulatedDatabase,
    rules: readonly CompiledRule[],
    entry: TargetEntry,
  ): Coverage {
    const { server } = this.known.population;
    const open = new Set(this.attributes);
    const reached: CompiledRule[] = [];
    let key = `${server.databases.indexOf(database)}`;
    for (const rule of rules) {
      const attributes = this.attributesOf(rule);
      const covers = attributes.some((each) => open.has(each)) && rule.coversEntry(entry);
      if (covers === false) continue;
      reached.push(rule);
      key += `${covers === true ? ',' : '?'}${rule.place.position}`;
      if (covers === true && isFinal(rule))
        for (const each of attributes) if (rule.coversAttribute(each) === true) open.delete(each);
    }
    return valueAt(this.coverages, key, () => {
      const conditions = new Set(reached.flatMap(({ clauses }) => clauses.flatMap(this.known.of)));
      const onEntries: KnownCondition[] = [];
      const onRareEntries = new Map<string | undefined, KnownCondition[]>();
      for (const each of conditions)
        if (each.onEntry)
          (each.onIdentity ? valueAt(onRareEntries, each.group, () => []) : onEntries).push(each);
      const lists = [
        ...(database.rootDn ? this.known.named(database.rootDn) : []),
        ...reached.flatMap(this.listsOf),
      ];
      return { id: this.coverages.size, lists, onEntries, onRareEntries };
    });
  }

  private addCondition(
    condition: KnownCondition,
    entry: TargetEntry,
    facts: EntryFacts,
    profile: EntryProfile,
  ): void {
    const { label, compiled } = condition;
    const lists = this.known.listsOn(condition, entry, facts);
    if (lists === 'same') {
      profile.signature += `=${label}:`;
      for (const connection of this.connections)
        profile.signature += truthCode(compiled.test(this.known.request(ANONYMOUS, entry, connection)));
    } else if (lists) {
      profile.signature += `~${label}`;
      profile.relations.push(condition);
      for (const list of lists) profile.matching.push(list);
    }
  }
}
