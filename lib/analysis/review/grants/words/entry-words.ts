// Says briefly which entries of a branch a right covers: by subtree, by a rule's target, or by name.
import { addCount, memoize, valueAt } from '@/lib/base/memo';
import { listedBriefly } from '@/lib/base/sentence';
import { type NormalDn, ROOT_DN, type Scope, inScope, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import { formatFilter } from '@/lib/ldap/filter/filter';
import type { TargetEntry } from '@/lib/simulator/access/request';
import type { CompiledRule } from '@/lib/simulator/access/rule';
import type { SimulatedServer } from '@/lib/simulator/simulated-server';
import { entryTargetKey } from '../../../partition/rule-classifier';
import type { Part } from '../survey/patch';
import type { EntrySelection } from '../types';

export interface DescribedEntries {
  /** Equal for equal entries. */
  readonly id: number;
  /** Both are absent for all entries. */
  readonly selection?: EntrySelection;
  readonly words?: string;
}

const NAMED = 3;
/** In a larger branch, the larger of the two sides is described only if the smaller needs a long list. */
const SMALL_BRANCH = 2000;
const LONG_LIST = 200;

/** How many things a selection names. */
export function lengthOf(selection: EntrySelection | undefined): number {
  return selection ? Math.max((selection.dns?.length ?? 0) + (selection.subtrees?.length ?? 0), 1) : 0;
}

export function targetOf({ source: { target } }: CompiledRule): NonNullable<EntrySelection['target']> {
  const { dn, filter } = target;
  return {
    ...(dn && { style: dn.style, dn: dn.style === 'regex' ? dn.pattern.source : dn.dn }),
    ...(filter && { filter: formatFilter(filter.filter) }),
  };
}

/** Entries with the same RDN are told apart by their parents'. */
function namesOf(dns: readonly string[]): string {
  const rdns = dns.slice(0, NAMED + 1).map(leadingRdn);
  const names = dns.map((dn, at) => {
    const rdn = rdns[at];
    if (rdn === undefined) return dn;
    const isShared = rdns.indexOf(rdn) !== rdns.lastIndexOf(rdn);
    return isShared ? `${rdn} of ${leadingRdn(parentDn(dn as NormalDn))}` : rdn || 'the root DSE';
  });
  return listedBriefly(names, NAMED);
}

export class EntryWords {
  private readonly ids = new Map<string, DescribedEntries>();
  private readonly byParts = new Map<string, DescribedEntries>();
  private readonly keyOf = memoize(entryTargetKey);
  private sizes: Map<NormalDn, number> | undefined;
  private coveredCounts: Map<string, number> | undefined;

  /** `all` are the positions of the branch's entries. */
  constructor(
    private readonly server: SimulatedServer,
    private readonly all: readonly number[],
    private readonly entryAt: (position: number) => TargetEntry,
  ) {}

  /** The parts must not overlap. */
  of(parts: readonly Part[]): DescribedEntries {
    return valueAt(this.byParts, parts.map(({ id }) => id).join(), () => {
      const isAll = parts.reduce((count, { entries }) => count + entries.size, 0) === this.all.length;
      const selection = isAll ? undefined : this.select(parts.flatMap(({ entries }) => [...entries]));
      return valueAt(this.ids, JSON.stringify(selection ?? null), () => ({
        id: this.ids.size,
        selection,
        words: selection && this.wordsOf(selection),
      }));
    });
  }

  private select(positions: readonly number[]): EntrySelection {
    const own = (): EntrySelection => this.describe(positions);
    const rest = (): EntrySelection => {
      const isChosen = new Uint8Array(this.all.reduce((most, position) => Math.max(most, position), 0) + 1);
      for (const position of positions) isChosen[position] = 1;
      return { isInverted: true, ...this.describe(this.all.filter((position) => !isChosen[position])) };
    };
    const isLarge = this.all.length > SMALL_BRANCH;
    const [first, second] = isLarge && positions.length * 2 > this.all.length ? [rest, own] : [own, rest];
    const found = first();
    if (lengthOf(found) < (isLarge ? LONG_LIST : 2)) return found;
    const other = second();
    return lengthOf(other) < lengthOf(found) ? other : found;
  }

  private describe(positions: readonly number[]): EntrySelection {
    const entries = Array.from(Uint32Array.from(positions).sort(), (position) => this.entryAt(position));
    const sizes = (this.sizes ??= this.countBelow(this.all.map((position) => this.entryAt(position))));
    const counts = this.countBelow(entries);
    const chosen = new Set(entries.map(({ normalDn }) => normalDn));
    const isWhole = (dn: NormalDn): boolean => chosen.has(dn) && counts.get(dn) === sizes.get(dn);
    const tops = entries.filter(({ normalDn }) => normalDn === ROOT_DN || !isWhole(parentDn(normalDn)));
    const isSubtree = ({ normalDn }: TargetEntry): boolean => sizes.has(normalDn) && isWhole(normalDn);
    const rule = tops.length > 1 ? this.ruleFor(entries) : undefined;
    if (rule) return { target: targetOf(rule) };
    const subtrees = tops.filter(isSubtree).map(({ dn }) => dn);
    const dns = tops.filter((entry) => !isSubtree(entry)).map(({ dn }) => dn);
    return { ...(subtrees.length > 0 && { subtrees }), ...(dns.length > 0 && { dns }) };
  }

  /** For each DN, how many of the entries lie below it. */
  private countBelow(entries: readonly TargetEntry[]): Map<NormalDn, number> {
    const children = new Map<NormalDn, number>();
    for (const { normalDn } of entries) if (normalDn !== ROOT_DN) addCount(children, parentDn(normalDn), 1);
    const counts = new Map<NormalDn, number>();
    for (const [parent, count] of children)
      for (let dn = parent; dn !== ROOT_DN; dn = parentDn(dn)) addCount(counts, dn, count);
    return counts;
  }

  private rulesOn(entry: TargetEntry): CompiledRule[] {
    return this.server
      .accessDatabaseOf(entry.normalDn)
      .rules.forEntry(entry)
      .filter(
        (rule) => (rule.source.target.dn ?? rule.source.target.filter) && rule.coversEntry(entry) === true,
      );
  }

  /** A rule that covers just these entries of the branch. */
  private ruleFor(entries: readonly TargetEntry[]): CompiledRule | undefined {
    const [first] = entries;
    return (
      first &&
      this.rulesOn(first).find(
        (rule) =>
          this.countCovered(rule) === entries.length &&
          entries.every((entry) => rule.coversEntry(entry) === true),
      )
    );
  }

  private countCovered(rule: CompiledRule): number | undefined {
    if (!this.coveredCounts) {
      this.coveredCounts = new Map();
      for (const position of this.all)
        for (const key of new Set(this.rulesOn(this.entryAt(position)).map(this.keyOf)))
          addCount(this.coveredCounts, key, 1);
    }
    return this.coveredCounts.get(this.keyOf(rule));
  }

  private wordsOf({ isInverted, dns, subtrees, target }: EntrySelection): string {
    const words = target
      ? this.targetWords(target)
      : [subtrees && `under ${namesOf(subtrees)}`, dns && `on ${namesOf(dns)}`]
          .filter(Boolean)
          .join(isInverted ? ' or ' : ', and ');
    return isInverted ? `except ${words}` : words;
  }

  private targetWords({ style, dn = '', filter }: NonNullable<EntrySelection['target']>): string {
    const where = filter && `where ${filter}`;
    const inScopeAnyway = (position: number): boolean =>
      inScope(this.entryAt(position).normalDn, dn as NormalDn, style as Scope);
    if (where && style !== 'regex' && (!style || this.all.every(inScopeAnyway))) return where;
    const scope = style === 'one' ? 'directly under' : style === 'base' ? 'on' : 'under';
    const place =
      style &&
      (style === 'regex' ? `on entries that match ${dn}` : `${scope} ${leadingRdn(dn) || 'the root'}`);
    return [place, where].filter(Boolean).join(' ');
  }
}
