import { countLeading } from '@/lib/base/bisect';
import { valueAt } from '@/lib/base/memo';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import { likelyEntries } from '@/lib/ldap/dataset/filter-pool';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, normalValues } from '@/lib/ldap/entry';
import type { Pattern } from '@/lib/ldap/pattern/pattern';
import { foldCase } from '@/lib/ldap/pattern/tree';
import { toByteString } from '@/lib/ldap/value';
import { urlsOf } from '@/lib/simulator/access/groups';
import { conditionsOf } from '@/lib/simulator/access/server-rules';
import { dnValuesIn, dnValuesOfPattern } from '@/lib/simulator/access/target-index';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { Unknown } from '@/lib/simulator/truth';

export const ANONYMOUS = 0;

/** The DNs that a configuration names as identities and that need no entry: rootdns, and those in `by dn=`. */
export function namedIdentities(server: SimulatedServer): NormalDn[] {
  const inRules = conditionsOf(server).flatMap((condition) =>
    condition.kind === 'dn' && condition.scope === 'base' && typeof condition.dn === 'string'
      ? condition.dn
      : [],
  );
  const rootDns = server.databases.flatMap(({ definition }) => definition?.rootDn || []);
  return [...new Set([...rootDns, ...inRules])];
}

/** The identities by number: anonymous, then each entry in the dataset's order, then some that have no entry. */
export class Population {
  readonly dns: readonly NormalDn[];
  readonly all: readonly number[];
  readonly entries: readonly Entry[];
  /** Anonymous is among them. */
  readonly withoutEntry: readonly number[];
  private readonly numbers = new Map<string, number>();
  private textIndex: { sorted: [string, number][]; byValue: Map<string, number[]> } | undefined;

  constructor(
    readonly server: SimulatedServer,
    others: readonly NormalDn[] = [],
  ) {
    this.entries = server.dataset.entries;
    this.dns = [ROOT_DN, ...this.entries.map(({ normalDn }) => normalDn), ...others];
    this.all = this.dns.map((_, number) => number);
    this.dns.forEach((dn, number) => this.numbers.set(dn, number));
    this.withoutEntry = [ANONYMOUS, ...this.all.slice(this.entries.length + 1)];
  }

  dnOf(identity: number): NormalDn {
    return this.dns[identity] ?? ROOT_DN;
  }

  /** As the dataset spells it. */
  nameOf(identity: number): string {
    return this.entries[identity - 1]?.dn ?? this.dnOf(identity);
  }

  entryAt(position: number): Entry {
    const entry = this.entries[position];
    if (!entry) throw new RangeError(`The dataset has no entry number ${position}.`);
    return entry;
  }

  /** Whether a rule's look-up finds this very entry. */
  isStored(entry: Entry): boolean {
    return this.server.dataset.get(entry.normalDn) === entry && !!this.server.databaseOf(entry.normalDn);
  }

  numbersOf(values: Iterable<unknown>): number[] {
    const found = [];
    for (const value of values) {
      const number = this.numbers.get(value as string);
      if (number !== undefined) found.push(number);
    }
    return found;
  }

  within(base: NormalDn): number[] {
    const stored = this.numbersOf(this.server.dataset.walk(base, 'sub').map(({ normalDn }) => normalDn));
    return [...stored, ...this.withoutEntry.filter((identity) => isWithin(this.dnOf(identity), base))];
  }

  /** Includes every identity that a group's attribute lists, or describes by URLs. */
  mayBelongTo(members: Attribute | Unknown | undefined): readonly number[] {
    const { server } = this;
    if (!members) return [];
    if (members instanceof Unknown) return this.all;
    if (!holdsUrls(members.description.type))
      return [...new Set(this.numbersOf(normalValues(members, server.schema)))];
    if (server.doubts.size > 0) return this.all;
    const described = urlsOf(members, server).flatMap(({ base, scope, filter }) =>
      filter ? likelyEntries(server.dataset, base, scope, filter) : [],
    );
    return [...new Set(this.numbersOf(described.map(({ normalDn }) => normalDn))), ...this.withoutEntry];
  }

  /** Includes every identity whose DN matches the pattern. It searches by the pattern's literal parts. */
  mayMatch(pattern: Pattern): readonly number[] {
    const { shape, undecidable } = pattern;
    if (undecidable) return this.all;
    const { sorted, byValue } = (this.textIndex ??= this.buildTextIndex());
    const fewest = dnValuesOfPattern(pattern)
      .map((value) => byValue.get(value) ?? [])
      .reduce((a, b) => (b.length < a.length ? b : a), this.all);
    if (!shape.anchoredStart || fewest.length <= 1) return fewest;
    const [from, to] = [firstAtLeast(sorted, shape.head), firstAtLeast(sorted, `${shape.head}\uffff`)];
    return to - from < fewest.length ? sorted.slice(from, to).map(([, identity]) => identity) : fewest;
  }

  private buildTextIndex(): NonNullable<Population['textIndex']> {
    const sorted = this.dns.map((dn, identity): [string, number] => [foldCase(toByteString(dn)), identity]);
    const byValue = new Map<string, number[]>();
    for (const [text, identity] of sorted)
      for (const value of new Set(dnValuesIn(text))) valueAt(byValue, value, () => []).push(identity);
    return { sorted: sorted.sort(([a], [b]) => (a < b ? -1 : 1)), byValue };
  }
}

function firstAtLeast(sorted: readonly [string, number][], text: string): number {
  return countLeading(sorted, ([each]) => each < text);
}
