import { memoize } from '@/lib/base/memo';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { CompiledCondition } from '@/lib/simulator/access/conditions';
import { type AccessRequest, requesterOf } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import { selectsValue } from '@/lib/simulator/access/target';
import { type SimulatedConnection, DEFAULT_CONNECTION } from '@/lib/simulator/connection';
import type { SimulatedDatabase } from '@/lib/simulator/simulated-server';
import type { Truth } from '@/lib/simulator/truth';
import { conditionKey } from '../reachability/relations';
import { type Dependence, dependenceOf } from './dependence';
import { ANONYMOUS, type Population } from './population';
import { SetCandidates } from './set-candidates';

/** The identities for which one condition holds, or is unknown, on one entry. */
export interface MatchingIdentities {
  /** Names the condition. */
  readonly label: string;
  /** Names the list, among all lists of that condition. */
  readonly id: number;
  readonly identities: readonly number[];
}

/** Everything about an entry that can affect a decision. */
export interface EntryProfile {
  signature: string;
  readonly matching: MatchingIdentities[];
}

interface PairCondition {
  readonly label: string;
  readonly compiled: CompiledCondition;
  readonly onEntry: NonNullable<Dependence['onEntry']>;
  readonly known: Map<string, readonly MatchingIdentities[]>;
}

export function truthCode(truth: Truth): number {
  return truth === true ? 1 : truth === false ? 0 : 2;
}

/** Finds the properties of identities and entries that one configuration's rules depend on. */
export class RuleClassifier {
  private readonly setCandidates: SetCandidates;
  private readonly anyAttribute: AccessRequest['attribute'];
  private lists = 0;
  private labels = 0;

  private readonly rulesOf = memoize((database: SimulatedDatabase) => {
    const attributes = this.attributes.flatMap((name) => database.server.schema.describeLoosely(name) ?? []);
    return database.rules.all.filter((rule) =>
      attributes.some((attribute) => rule.coversAttribute(attribute) !== false),
    );
  });

  private readonly conditionsOf = memoize((rule: CompiledRule) =>
    rule.clauses.flatMap(({ conditions, source }) =>
      conditions.map((compiled) => ({
        compiled,
        ...dependenceOf(compiled.condition, source.ownValueOnly, this.population, this.setCandidates),
      })),
    ),
  );

  private readonly pairConditionsOf = memoize((rule: CompiledRule) =>
    this.conditionsOf(rule).flatMap(({ compiled, onEntry }): PairCondition[] =>
      onEntry ? [{ label: `${this.name}${this.labels++}`, compiled, onEntry, known: new Map() }] : [],
    ),
  );

  constructor(
    private readonly name: string,
    readonly population: Population,
    private readonly attributes: readonly string[],
    private readonly connections: readonly SimulatedConnection[],
  ) {
    this.setCandidates = new SetCandidates(population);
    this.anyAttribute = population.server.schema.builtIn('entry');
  }

  /** The questions about an identity alone whose answers can change a decision. */
  identityTests(): ((identity: number) => Truth)[] {
    const { population } = this;
    const { frontend, databases, schema } = population.server;
    const placeholderEntry: Entry = { dn: '', normalDn: '(no entry)' as NormalDn, attributes: [] };
    const tests = new Map<unknown, (identity: number) => Truth>([
      [ROOT_DN, (identity) => identity === ANONYMOUS],
    ]);
    for (const database of [frontend, ...databases]) {
      if (database.rootDn)
        tests.set(database.rootDn, (identity) => population.dnOf(identity) === database.rootDn);
      for (const rule of this.rulesOf(database)) {
        const { value } = rule.source.target;
        // The requester's own DN is one of the values that are asked about.
        if (value) tests.set(value, (identity) => selectsValue(value, population.dnOf(identity), schema));
        for (const { compiled, onIdentity } of this.conditionsOf(rule)) {
          const key =
            compiled.condition.kind === 'dnattr' ? ROOT_DN : (conditionKey(compiled.condition) ?? compiled);
          // A set is evaluated on a stored entry, because only then are its look-ups cached.
          const entry =
            (compiled.condition.kind === 'set' &&
              population.entries.find(({ normalDn }) => population.server.databaseOf(normalDn))) ||
            placeholderEntry;
          if (onIdentity && !tests.has(key))
            tests.set(key, (identity) => compiled.test(this.request(identity, entry)));
        }
      }
    }
    return [...tests.values()];
  }

  addProfile(position: number, profile: EntryProfile): void {
    const entry = this.population.entryAt(position);
    const { server } = this.population;
    const database = server.accessDatabaseOf(entry.normalDn);
    profile.signature += `|${server.databases.indexOf(database)}`;
    for (const rule of this.rulesOf(database)) {
      const covers = rule.coversEntry(entry);
      if (covers === false) continue;
      profile.signature += `${covers === true ? ',' : '?'}${rule.place.position}`;
      for (const condition of this.pairConditionsOf(rule)) this.addPairCondition(condition, entry, profile);
    }
  }

  private addPairCondition(
    { label, compiled, onEntry, known }: PairCondition,
    entry: Entry,
    profile: EntryProfile,
  ): void {
    const expanded = compiled.expand?.(this.request(ANONYMOUS, entry));
    const reach =
      compiled.expand && typeof expanded !== 'string'
        ? 'same'
        : onEntry(entry, expanded as string | undefined);
    if (reach === 'same') {
      profile.signature += `=${this.connections.map((connection) => truthCode(compiled.test(this.request(ANONYMOUS, entry, connection)))).join('')}`;
    } else if (reach) {
      profile.signature += `~${label}`;
      const lists =
        (reach.key !== undefined && known.get(reach.key)) ||
        this.findMatching(label, compiled, entry, reach.candidates());
      if (reach.key !== undefined) known.set(reach.key, lists);
      profile.matching.push(...lists);
    }
  }

  private findMatching(
    label: string,
    { test }: CompiledCondition,
    entry: Entry,
    candidates: readonly number[],
  ): MatchingIdentities[] {
    const [surely, perhaps]: [number[], number[]] = [[], []];
    for (const identity of candidates) {
      const truth = test(this.request(identity, entry));
      if (truth !== false) (truth === true ? surely : perhaps).push(identity);
    }
    const lists = [
      { label, id: this.lists++, identities: surely },
      { label: `${label}?`, id: this.lists++, identities: perhaps },
    ];
    return lists.filter(({ identities }) => identities.length > 0);
  }

  private request(identity: number, entry: Entry, connection = DEFAULT_CONNECTION): AccessRequest {
    const { population } = this;
    return {
      requester: requesterOf(population.dnOf(identity), connection),
      entry,
      attribute: this.anyAttribute,
      value: undefined,
    };
  }
}
