// For each entry, the trusts that depend on it, so that whoever can write the entry can sway them.
import { valueAt } from '@/lib/base/memo';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import { mentions } from '@/lib/config/grammars/access/set-expression';
import { fixedText } from '@/lib/config/grammars/access/template';
import type { Condition } from '@/lib/config/grammars/access/types';
import { type NormalDn, ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import { compilePattern } from '@/lib/ldap/pattern/pattern';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type MemberUrl, urlsOf } from '@/lib/simulator/access/groups';
import { compileDnSelector } from '@/lib/simulator/access/target';
import { tryNormalizeDn } from '@/lib/simulator/identity/map';
import { NO_ENTRY } from '../../../partition/dependence';
import type { Population } from '../../../partition/population';
import { carriersOf } from './carriers';
import type { Coverage } from './coverage';
import { requestOn } from './holders';
import type { MadeUpValues } from './made-up-values';
import type { SetSlots } from './set-slots';
import type { ConditionTrust, Trust } from './trusts';

export interface Reading {
  readonly trust: Trust;
  /** The entries about which the trust then decides. It is empty for one on the identity alone. */
  readonly targets: number[];
  /**
   * `attribute`: the trust reads this attribute of the entry. `account` and `group`: it trusts `dn`, which is free
   * and lies below the entry.
   */
  readonly kind: 'attribute' | 'account' | 'group';
  readonly attribute?: AttributeDescription;
  readonly dn?: NormalDn;
}

/** A dynamic group that a rule names. */
export interface DynamicGroup {
  readonly trust: Trust;
  readonly targets: readonly number[];
  readonly urls: readonly MemberUrl[];
}

/** The filters of the rules that have the same `dn` part. */
export interface FilterScope {
  readonly id: number;
  readonly trusts: Set<Trust>;
}

const NONE: readonly Reading[] = [];

export class Readings {
  readonly dynamicGroups: DynamicGroup[] = [];
  private readonly byEntry = new Map<number, Reading[]>();
  private readonly scopes = new Map<string, FilterScope>();
  private readonly scopesByEntry = new Map<number, FilterScope[]>();

  constructor(
    private readonly population: Population,
    private readonly coverage: Coverage,
    private readonly slots: SetSlots,
    private readonly madeUp: MadeUpValues,
  ) {}

  at(position: number): readonly Reading[] {
    return this.byEntry.get(position) ?? NONE;
  }

  /** The filters by which the entry's own values decide whether a rule covers it. */
  filtersAt(position: number): readonly FilterScope[] {
    return this.scopesByEntry.get(position) ?? [];
  }

  /** The closest entry above a DN that is free in a database with entries. */
  containerOf(dn: NormalDn): Entry | undefined {
    const { server } = this.population;
    const database = server.databaseOf(dn);
    return database?.keepsEntries && !server.dataset.get(dn) ? server.nearestAbove(dn, database) : undefined;
  }

  add(trust: Trust): void {
    if (trust.kind === 'rootdn') return;
    if (trust.kind === 'filter') return this.addFilter(trust);
    if (trust.kind === 'identity') return this.addCondition(trust, NO_ENTRY, []);
    const { kind } = trust.compiled.condition;
    const { population } = this;
    const alike = new Map<unknown, number[]>();
    for (const position of this.coverage.entriesOf(trust.permissions)) {
      const entry = population.entryAt(position);
      if (kind === 'set' || kind === 'dnattr') this.addCondition(trust, entry, [position]);
      else if (trust.compiled.expand)
        valueAt(alike, trust.compiled.expand(requestOn(population.server, entry)), () => []).push(position);
    }
    for (const targets of alike.values())
      this.addCondition(trust, population.entryAt(targets[0] ?? 0), targets);
  }

  /** Notes that a trust holds for a DN which has no entry. */
  addFree(dn: NormalDn, trust: Trust, targets: readonly number[]): void {
    this.put(this.containerOf(dn), { trust, kind: 'account', dn }, targets);
  }

  private addFilter(trust: Trust): void {
    const { entries, server } = this.population;
    for (const { rule } of trust.permissions) {
      const dn = rule?.source.target.dn;
      const key = dn?.style === 'regex' ? dn.pattern.source : `${dn?.style} ${dn?.dn}`;
      valueAt(this.scopes, key, () => {
        const scope = { id: this.scopes.size, trusts: new Set<Trust>() };
        const covers = dn && compileDnSelector(dn);
        for (const { normalDn } of dn && dn.style !== 'regex'
          ? server.dataset.walk(dn.dn, dn.style)
          : entries)
          if (covers?.(normalDn) !== false)
            valueAt(this.scopesByEntry, server.dataset.positionOf(normalDn), () => []).push(scope);
        return scope;
      }).trusts.add(trust);
    }
  }

  private addCondition(trust: ConditionTrust, target: Entry, targets: number[]): void {
    const { server } = this.population;
    const { dataset } = server;
    const { condition, expand } = trust.compiled;
    const expanded = expand?.(requestOn(server, target));
    if (expand && typeof expanded !== 'string') return;
    const text = expanded as string | undefined;
    const reads = (entry: Entry | undefined, attribute: AttributeDescription): void =>
      this.put(entry, { trust, kind: 'attribute', attribute }, targets);
    if (condition.kind === 'dnattr') {
      for (const attribute of carriersOf(target, condition.attribute, server.schema))
        reads(target, attribute);
    } else if (condition.kind === 'group') {
      const dn = (text ?? condition.dn) as NormalDn;
      const group = dataset.get(dn);
      const urls = group && holdsUrls(condition.attribute.type) && findAttribute(group, condition.attribute);
      if (urls) this.dynamicGroups.push({ trust, targets, urls: urlsOf(urls, server) });
      if (group) reads(group, condition.attribute);
      else
        this.put(this.containerOf(dn), { trust, kind: 'group', dn, attribute: condition.attribute }, targets);
    } else if (condition.kind === 'set') {
      const expression = this.slots.expressionOf(trust.compiled, target);
      if (!expression || (trust.kind === 'identity' && !mentions(expression, 'user'))) return;
      for (const { names, attribute } of this.slots.readBy(expression, target))
        for (const name of names) {
          const dn = dataset.get(name as NormalDn)?.normalDn ?? tryNormalizeDn(server, name);
          if (dn === undefined || dn === ROOT_DN) continue;
          if (dataset.get(dn)) reads(dataset.get(dn), attribute);
          else this.put(this.containerOf(dn), { trust, kind: 'group', dn, attribute }, targets);
        }
    } else for (const dn of this.freeNames(condition, text)) this.addFree(dn, trust, targets);
  }

  /** DNs without an entry that a condition on the requester's DN may match. */
  private freeNames(condition: Condition, expanded: string | undefined): NormalDn[] {
    const { server } = this.population;
    if (condition.kind === 'dn-regex') {
      const pattern = compilePattern(expanded ?? fixedText(condition.pattern) ?? '');
      return pattern.ok ? this.madeUp.namesFrom(pattern.value.samples()) : [];
    }
    if (condition.kind !== 'dn') return [];
    const base = (expanded ?? condition.dn) as NormalDn;
    if (condition.scope === 'base') return [base];
    const parents = server.dataset
      .walk(base, condition.scope === 'one' ? 'base' : 'sub')
      .filter(({ normalDn, hasSubordinates }) => hasSubordinates || normalDn.startsWith('ou='))
      .map(({ normalDn }) => normalDn);
    return [...new Set([base, ...parents])]
      .filter(
        (parent) =>
          parent !== ROOT_DN && (server.dataset.get(parent) ?? server.dataset.get(parentDn(parent))),
      )
      .map((parent) => this.madeUp.accountBelow(parent));
  }

  private put(entry: Entry | undefined, reading: Omit<Reading, 'targets'>, targets: readonly number[]): void {
    if (!entry) return;
    const position = this.population.server.dataset.positionOf(entry.normalDn);
    const own = valueAt(this.byEntry, position, () => []);
    const { trust, kind, attribute, dn } = reading;
    const isSame = (each: Reading): boolean =>
      each.trust === trust && each.kind === kind && each.attribute === attribute && each.dn === dn;
    // Free names come once each, and a container may have thousands.
    const known = dn === undefined ? own.findLast(isSame) : own.slice(-1).find(isSame);
    if (!known) own.push({ trust, kind, attribute, dn, targets: [...targets] });
    else for (const target of targets) known.targets.push(target);
  }
}
