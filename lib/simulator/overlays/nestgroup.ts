// The nestgroup overlay: it follows static groups within groups, in search results and in filters.
import { lastSetting, settingsOf } from '@/lib/config/model/settings';
import type { Overlay } from '@/lib/config/model/types';
import type { Span } from '@/lib/config/syntax/types';
import { type NormalDn, ROOT_DN, isWithin } from '@/lib/ldap/dn/normal-dn';
import { type Attribute, type Entry, findAttribute, normalValue, normalValues } from '@/lib/ldap/entry';
import type { Filter, FilterItem } from '@/lib/ldap/filter/filter';
import type { Schema } from '@/lib/ldap/schema/schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { byLengthAndBytes } from '@/lib/ldap/value';
import { compileSearchFilter } from '../operations/computed';
import type { Operation } from '../operations/operation';
import { searchInternally } from '../operations/search/internal-search';
import type { SimulatedDatabase } from '../simulated-server';
import { ComputedEntry } from './groups/computed-entry';
import {
  RequesterMemory,
  entryBelow,
  isAbout,
  passes,
  replaceItems,
  requireFirstPage,
} from './groups/group-context';
import type { DatabaseSearch, Next, OverlayHooks, OverlayInstance } from './hooks';

type Flag = 'member-values' | 'member-filter' | 'memberof-values' | 'memberof-filter';

export interface NestingSettings {
  readonly member: AttributeDescription;
  readonly memberOf: AttributeDescription;
  readonly bases: readonly NormalDn[];
  /** Each with its line. */
  readonly flags: ReadonlyMap<Flag, Span>;
}

/** Undefined where the overlay does nothing, as without a base. */
export function nestingSettingsOf(overlay: Overlay, schema: Schema): NestingSettings | undefined {
  const member = lastSetting(overlay, 'nestgroup-member')?.value ?? schema.describe('member');
  const memberOf = lastSetting(overlay, 'nestgroup-memberof')?.value ?? schema.describe('memberOf');
  const written = settingsOf(overlay, 'nestgroup-base').map(({ value }) => value);
  const flags = new Map(
    settingsOf(overlay, 'nestgroup-flags').flatMap(({ value, directive }) =>
      value.map((flag) => [flag, directive.span] as const),
    ),
  );
  // slapd takes an empty base as the end of the list.
  const bases = written.includes(ROOT_DN) ? written.slice(0, written.indexOf(ROOT_DN)) : written;
  return member && memberOf && written.length > 0 ? { member, memberOf, bases, flags } : undefined;
}

/** Visits level after level, and in each the latest find first, as slapd does. `visit` returns the new finds. */
function descend<T>(first: readonly T[], visit: (item: T) => readonly T[]): void {
  for (let level = first; level.length > 0;) level = level.toReversed().flatMap(visit);
}

/** The overlay's work on one search. */
class NestedSearch {
  private hasSearched = false;

  constructor(
    private readonly operation: Operation,
    private readonly instance: OverlayInstance,
    private readonly settings: NestingSettings,
    private readonly knownParents: RequesterMemory<readonly Entry[]>,
  ) {}

  run(request: DatabaseSearch, next: Next<'search'>): void {
    const { operation, instance } = this;
    const { member, memberOf, flags } = this.settings;
    const { filter, hasNegatedTest } = this.rewrite(request.filter);
    const givesMembers = flags.has('member-values') && request.selection.includes(member);
    const givesGroups = flags.has('memberof-values') && request.selection.includes(memberOf);
    const retest =
      hasNegatedTest && (givesMembers || givesGroups) && compileSearchFilter(operation.server, filter);
    const send: DatabaseSearch['send'] = (found, database) => {
      const computed = new ComputedEntry(found, operation.server.schema);
      if (givesMembers && computed.holds(member)) this.addMembers(computed, database);
      if (givesGroups && computed.holds(memberOf)) this.addGroups(computed);
      if (this.hasSearched) requireFirstPage(operation, instance, request);
      const entry = computed.entry;
      if (!retest || passes(operation, retest, entry, database)) request.send(entry, database);
    };
    request.keepFilter?.(filter);
    next({ ...request, filter, send });
  }

  private explain(flag: Flag, reason: string): void {
    this.instance.explain(this.operation, 'info', reason, this.settings.flags.get(flag));
  }

  /** A negated test stays as it is. */
  private rewrite(given: Filter): { filter: Filter; hasNegatedTest: boolean } {
    const { schema } = this.operation.server;
    const { member, memberOf, flags } = this.settings;
    const used = new Set<Flag>();
    let isWidened = false;
    let hasNegatedTest = false;
    const widen = (item: FilterItem, isNegated: boolean): Filter => {
      const flag = isAbout(item, member, schema)
        ? 'member-filter'
        : isAbout(item, memberOf, schema) && 'memberof-filter';
      if (item.kind !== 'equality' || !flag || !flags.has(flag)) return item;
      hasNegatedTest ||= isNegated;
      if (isNegated) return item;
      used.add(flag);
      const attribute = flag === 'member-filter' ? member : memberOf;
      const dn = String(normalValue(attribute, item.value, schema)) as NormalDn;
      const others = flag === 'member-filter' ? this.groupsWithParents(dn) : this.groupsWithin(dn);
      if (others.length === 0) return item;
      isWidened = true;
      this.explain(flag, `It widens the test of ${attribute.name} to groups within groups.`);
      return { kind: 'or', filters: [item, ...others.map((value) => ({ ...item, value }))] };
    };
    const filter = replaceItems(given, widen);
    if (used.size > 1)
      this.instance.giveUp(
        this.operation,
        `With tests of both ${member.name} and ${memberOf.name} in one filter, nestgroup misreads its own settings, and slapd may crash.`,
      );
    const { overlays } = this.instance.database.section;
    if ((isWidened || used.has('memberof-filter')) && overlays.some(({ name }) => name === 'dynlist'))
      this.instance.giveUp(
        this.operation,
        'dynlist and nestgroup both work on this filter and upset each other, and slapd may crash.',
      );
    return { filter, hasNegatedTest };
  }

  /** The groups that list a DN, as far as the requester can find them, and that are not `known` yet. */
  private newParents(dn: NormalDn, known: Map<NormalDn, Entry>): Entry[] {
    const { operation } = this;
    const { database } = this.instance;
    const { server } = operation;
    const filter: Filter = { kind: 'equality', attribute: this.settings.member.name, value: dn };
    const search = (): Entry[] =>
      this.settings.bases
        .filter((base) => server.databaseOf(base) === database || server.superiorOf(base) === database)
        .flatMap(
          (base) =>
            searchInternally(operation.untraced(), database, {
              base,
              scope: 'sub',
              filter,
              managesDsaIt: true,
              isOrdered: true,
            }).entries,
        );
    this.hasSearched = true;
    return this.knownParents
      .recall(operation, dn, search)
      .filter((group) => !known.has(group.normalDn) && known.set(group.normalDn, group));
  }

  /** The groups above a DN through which a further group was first reached. */
  private groupsWithParents(dn: NormalDn): NormalDn[] {
    const known = new Map<NormalDn, Entry>();
    const leading: NormalDn[] = [];
    descend(this.newParents(dn, known), ({ normalDn }) => {
      const parents = this.newParents(normalDn, known);
      if (parents.length > 0) leading.push(normalDn);
      return parents;
    });
    return leading;
  }

  /** Goes down from a group, through the members that lie under a base. No access is checked. */
  private walkDown(
    top: NormalDn,
    known: Set<NormalDn>,
    answering?: SimulatedDatabase,
    take?: (members: Attribute) => void,
  ): void {
    const { operation, instance } = this;
    descend([top], (dn) => {
      const group = entryBelow(operation, instance, dn, answering);
      const members = group && findAttribute(group, this.settings.member);
      if (!members) return [];
      take?.(members);
      return (normalValues(members, operation.server.schema) as NormalDn[]).filter(
        (each) => this.isUnderBase(each) && !known.has(each) && known.add(each),
      );
    });
  }

  private isUnderBase(dn: NormalDn): boolean {
    return this.settings.bases.some((base) => isWithin(dn, base));
  }

  private groupsWithin(dn: NormalDn): NormalDn[] {
    const known = new Set<NormalDn>();
    this.walkDown(dn, known);
    return [...known];
  }

  private addMembers(computed: ComputedEntry, answering: SimulatedDatabase): void {
    const { member } = this.settings;
    const known = new Set<NormalDn>();
    for (const dn of [...computed.normalValuesOf(member)] as NormalDn[]) {
      if (!this.isUnderBase(dn) || known.has(dn)) continue;
      this.walkDown(dn, known, answering, (members) => {
        computed.addAll(member, members);
        this.explain('member-values', `It adds the members of nested groups to ${member.name}.`);
      });
    }
  }

  private addGroups(computed: ComputedEntry): void {
    const { memberOf } = this.settings;
    const known = new Map<NormalDn, Entry>();
    descend(computed.normalValuesOf(memberOf) as NormalDn[], (dn) =>
      this.newParents(dn, known).map(({ normalDn }) => normalDn),
    );
    for (const { dn, normalDn } of [...known.values()].sort((a, b) =>
      byLengthAndBytes(a.normalDn, b.normalDn),
    ))
      if (computed.add(memberOf, dn, normalDn))
        this.explain(
          'memberof-values',
          `It adds the groups that hold an entry's groups to ${memberOf.name}, as far as the requester can find them.`,
        );
  }
}

export function nestgroup(instance: OverlayInstance): OverlayHooks {
  const { server } = instance.database;
  const settings = nestingSettingsOf(instance.overlay, server.schema);
  if (!settings) return {};
  const knownParents = new RequesterMemory<readonly Entry[]>(server);
  return {
    search: (operation, request, next) =>
      request.managesDsaIt
        ? next(request)
        : new NestedSearch(operation, instance, settings, knownParents).run(request, next),
  };
}
