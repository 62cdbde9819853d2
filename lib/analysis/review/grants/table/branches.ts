// Divides the entries into a few branches, where the rules differ. Entries that no dataset holds are among them.
import { valueAt } from '@/lib/base/memo';
import { countOf } from '@/lib/base/plural';
import { type NormalDn, ROOT_DN, childDn, isWithin, normalizeDn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { TargetEntry } from '@/lib/simulator/access/request';
import { isBuiltInDatabase } from '@/lib/simulator/operations/built-in/entries';
import type { SimulatedDatabase, SimulatedServer } from '@/lib/simulator/simulated-server';
import type { Simulator } from '@/lib/simulator/simulator';
import { databasesWithoutData } from '../../../impact/findings/server-entry-findings';
import { enclosingScope } from '../../../reachability/relations';

export interface Branch {
  readonly normalDn: NormalDn;
  readonly dn: string;
  readonly isWithoutTop: boolean;
  /** False for the root DSE, the schema and a database of which the dataset has nothing. */
  readonly hasData: boolean;
  readonly positions: number[];
}

/** More would not fit a page. The smallest then stay in the branch above, and a right says "under ou=…". */
const MAX_BRANCHES = 8;

/** For each DN whose descendants a rule singles out, whether one of them also covers that entry itself. */
function namedTops({ databases, dataset, schema }: SimulatedServer): Map<NormalDn, boolean> {
  const tops = new Map<NormalDn, boolean>();
  for (const database of databases)
    for (const { source } of database.rules.all) {
      const scope = source.target.dn && enclosingScope(source.target.dn, schema);
      if (
        !scope ||
        scope.style === 'base' ||
        !database.holds(scope.dn) ||
        database.suffixes.includes(scope.dn)
      )
        continue;
      if (dataset.count(scope.dn, 'children') > 0)
        tops.set(scope.dn, !!tops.get(scope.dn) || scope.style === 'sub');
    }
  const siblings = new Map<NormalDn, NormalDn[]>();
  for (const dn of tops.keys()) valueAt(siblings, parentDn(dn), () => []).push(dn);
  for (const [parent, dns] of siblings) {
    if (dns.length <= MAX_BRANCHES) continue;
    for (const dn of dns) tops.delete(dn);
    tops.set(parent, tops.get(parent) ?? false);
  }
  const largest = [...tops].sort(([a], [b]) => dataset.count(b, 'sub') - dataset.count(a, 'sub'));
  return new Map(largest.slice(0, MAX_BRANCHES));
}

/** The top entries, those that the rules name, and one made-up entry below each that they cover. */
function standInsOf(database: SimulatedDatabase): string[] {
  const { schema } = database.server;
  const named = database.rules.all.flatMap(({ source: { target } }): string[] => {
    if (!target.dn) return [];
    if (target.dn.style === 'regex') return [...target.dn.pattern.samples()];
    return [target.dn.dn, ...(target.dn.style === 'base' ? [] : [childDn('cn=any', target.dn.dn)])];
  });
  const dns = [...database.suffixes.flatMap((dn) => [dn, childDn('cn=any', dn)]), ...named].flatMap(
    (text) => {
      const dn = normalizeDn(text, schema);
      return dn.ok && dn.value !== ROOT_DN && database.server.databaseOf(dn.value) === database
        ? dn.value
        : [];
    },
  );
  return [...new Set(dns)];
}

export class Branches {
  readonly all: Branch[] = [];
  readonly notes: string[] = [];
  private readonly entries: TargetEntry[];
  private readonly numbers: number[] = [];
  private readonly tops = new Map<NormalDn, number>();
  private readonly outside = new Map<NormalDn, number>();
  private readonly server: SimulatedServer;

  constructor({ server, resolver }: Simulator) {
    const { dataset, databases } = (this.server = server);
    const withoutData = databasesWithoutData(server);
    const named = namedTops(server);
    for (const database of databases) for (const suffix of database.suffixes) named.set(suffix, true);
    for (const [dn, hasTop] of [...named].sort(([a], [b]) => dataset.positionOf(a) - dataset.positionOf(b)))
      if (dataset.count(dn, 'sub') > 0) this.open(dn, dataset.get(dn)?.dn ?? dn, !hasTop, true);
    this.entries = [...dataset.entries];
    let unserved = 0;
    this.entries.forEach(({ normalDn }, position) => {
      const number = this.numberOf(normalDn);
      if (number === undefined) unserved++;
      else this.place(position, number);
    });
    if (unserved > 0)
      this.notes.push(
        `No database holds ${countOf(unserved, 'entry', 'entries')} of the dataset, so nobody reaches them.`,
      );

    const groups = [...withoutData.map(standInsOf), [ROOT_DN], [server.schemaDn]];
    for (const entries of groups.map((dns) => dns.map((dn) => resolver.entry(dn)))) {
      const [top] = entries;
      if (!top) continue;
      const number = this.open(top.normalDn, top.dn, false, false);
      for (const entry of entries) {
        this.outside.set(entry.normalDn, this.entries.length);
        this.place(this.entries.push(entry) - 1, number);
      }
    }
    for (const database of withoutData.filter(
      (each) => !isBuiltInDatabase(each) || each.rules.all.some(({ source }) => source.target.dn),
    ))
      this.notes.push(
        `The dataset has no entries of ${database.label}, so only its top, the entries that its rules name and a made-up cn=any below them are tried.`,
      );
  }

  readonly entryAt = (position: number): TargetEntry => {
    const entry = this.entries[position];
    if (!entry) throw new RangeError(`There is no entry number ${position}.`);
    return entry;
  };

  readonly numberAt = (position: number): number => this.numbers[position] ?? -1;

  /** It is -1 for an entry that is not known. */
  positionOf(dn: NormalDn): number {
    return this.outside.get(dn) ?? this.server.dataset.positionOf(dn);
  }

  /** The branch in which a DN lies, whether or not it has an entry. */
  numberOf(dn: NormalDn): number | undefined {
    const outside = this.outside.get(dn);
    if (outside !== undefined) return this.numberAt(outside);
    const database = this.server.databaseOf(dn);
    if (!database || dn === ROOT_DN || dn === this.server.schemaDn) return undefined;
    for (let above = dn; ; above = parentDn(above)) {
      const number = this.tops.get(above);
      if (number !== undefined && !(above === dn && this.all[number]?.isWithoutTop)) return number;
      if (above === ROOT_DN || !database.suffixes.some((suffix) => isWithin(above, suffix))) return undefined;
    }
  }

  private open(normalDn: NormalDn, dn: string, isWithoutTop: boolean, hasData: boolean): number {
    if (!this.tops.has(normalDn)) this.tops.set(normalDn, this.all.length);
    return this.all.push({ normalDn, dn, isWithoutTop, hasData, positions: [] }) - 1;
  }

  private place(position: number, number: number): void {
    this.numbers[position] = number;
    this.all[number]?.positions.push(position);
  }
}
