// The groups that dynlist looks up ahead of a search, and how they are nested.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { DynamicMember } from '@/lib/config/grammars/dynlist';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, listsObjectClass, holdsValue } from '@/lib/ldap/entry';
import { type Filter, formatFilter } from '@/lib/ldap/filter/filter';
import type { AttributeDescription, ObjectClass } from '@/lib/ldap/schema/types';
import { byLengthAndBytes } from '@/lib/ldap/value';
import type { EntryFilter } from '../../omitted-attributes';
import { compileSearchFilter } from '../../operations/computed';
import type { Operation } from '../../operations/operation';
import { type InternalSearch, searchInternally } from '../../operations/search/internal-search';
import type { SimulatedServer } from '../../simulated-server';
import type { DatabaseSearch, OverlayInstance } from '../hooks';
import { ALWAYS, NEVER, RequesterMemory, entryBelow, isAbout, replaceItems } from './group-context';
import {
  type ListLine,
  type ListUrl,
  isWithinRestriction,
  listUrlsIn,
  shownAttribute,
} from './list-settings';

/** A URL that describes members. */
export interface MemberUrl extends ListUrl {
  readonly filter: Filter;
  readonly matches: EntryFilter;
}

export interface Group {
  readonly entry: Entry;
  /** The first line that found it. */
  readonly line: ListLine;
  readonly map: DynamicMember | undefined;
  /** Set for a static group. */
  readonly memberAttribute: AttributeDescription | undefined;
  readonly urls: readonly MemberUrl[];
  readonly parents: Set<Group>;
  readonly children: Set<Group>;
  /** Its place in slapd's order. */
  position: number;
}

export interface Groups {
  /** In slapd's order. */
  readonly byDn: ReadonlyMap<NormalDn, Group>;
  readonly withUrls: readonly Group[];
  readonly memberAttributes: readonly AttributeDescription[];
  /** Whether results get memberOf. */
  readonly givesMemberOf: boolean;
}

type GroupQuery = Pick<DatabaseSearch, 'base' | 'scope' | 'filter' | 'selection' | 'client'>;

/** Which direction of membership a search needs. */
interface Needs {
  readonly parents: boolean;
  readonly children: boolean;
}

/** slapd carries `needs` and `map` over from one line to the next. */
interface Lookup extends Pick<DatabaseSearch, 'base' | 'scope' | 'filter'> {
  readonly line: ListLine;
  readonly needs: Needs | undefined;
  readonly map: DynamicMember | undefined;
  readonly isNested: boolean;
}

const memberUrls = new WeakMap<ListUrl, MemberUrl>();

export function memberUrlsOf(entry: Entry, { urlAttribute }: ListLine, server: SimulatedServer): MemberUrl[] {
  const held = findAttribute(entry, urlAttribute);
  return (held ? listUrlsIn(held, server) : []).flatMap((url) => {
    const { filter, attributes, hasExtensions } = url;
    if (!filter || attributes.length > 0 || hasExtensions) return [];
    if (!memberUrls.has(url))
      memberUrls.set(url, { ...url, filter, matches: compileSearchFilter(server, filter) });
    return memberUrls.get(url) ?? [];
  });
}

/** The entries that a group's URL finds. They need not be readable. */
export function searchMembers(
  operation: Operation,
  { base, scope, filter }: MemberUrl,
  how: Pick<InternalSearch, 'among' | 'isOrdered'>,
): readonly Entry[] {
  const superior = operation.server.superiorOf(base);
  return superior
    ? searchInternally(operation, superior, { base, scope, filter, managesDsaIt: true, ...how }).entries
    : [];
}

/** The groups that store a DN in `attribute`. */
export function groupsListing(
  { dataset, schema }: SimulatedServer,
  groups: Groups['byDn'],
  attribute: AttributeDescription,
  dn: NormalDn,
): Group[] {
  return dataset
    .withValue(attribute, dn)
    .flatMap(({ normalDn }) => groups.get(normalDn) ?? [])
    .filter(({ entry }) => holdsValue(dataset.get(entry.normalDn) ?? entry, attribute, dn, schema));
}

const ofClass = ({ name }: ObjectClass): Filter => ({
  kind: 'equality',
  attribute: 'objectClass',
  value: name,
});

export class GroupFinder {
  private readonly isRevised: boolean;
  private readonly known: RequesterMemory<Groups>;

  constructor(
    private readonly instance: OverlayInstance,
    private readonly lines: readonly ListLine[],
  ) {
    const { server } = instance.database;
    this.isRevised = hasBehaviour(server.config.release, 'revisedDynlist');
    this.known = new RequesterMemory(server);
  }

  /** Undefined where the search needs none. */
  groupsFor(
    operation: Operation,
    search: GroupQuery,
    filtered: ReadonlySet<AttributeDescription>,
  ): Groups | undefined {
    const lookups = this.lookupsFor(search, filtered);
    if (lookups.length === 0) return undefined;
    const checkCandidates = search.client?.checkCandidates;
    const find = (): Groups => this.find(operation.untraced(), lookups, checkCandidates);
    const subject = lookups.map(({ line, map, needs, isNested, base, scope, filter }) => [
      this.lines.indexOf(line),
      this.lines.flatMap(({ members }) => members).findIndex((each) => each === map),
      [needs, isNested, base, scope, formatFilter(filter), !checkCandidates],
    ]);
    // Limits can depend on the base of the client's search.
    return this.known.recall(operation, JSON.stringify([subject, checkCandidates && search.base]), find);
  }

  private lookupsFor(search: GroupQuery, filtered: ReadonlySet<AttributeDescription>): Lookup[] {
    const { selection } = search;
    const lookups: Lookup[] = [];
    let needs: Needs | undefined;
    let map: DynamicMember | undefined;
    for (const line of this.lines) {
      let own: Needs | undefined;
      let staticClass: ObjectClass | undefined;
      let isNested = false;
      for (const each of line.members) {
        const { member, memberOf } = each;
        if (memberOf && (filtered.has(memberOf) || selection.includes(memberOf))) {
          isNested = !!each.isNested;
          own = {
            parents: true,
            children: isNested && (filtered.has(memberOf) || selection.includes(member)),
          };
          if (each.staticClass) [staticClass, map] = [each.staticClass, each];
        }
        if (this.isRevised && filtered.has(shownAttribute(each)))
          [own, map] = [{ parents: !!own?.parents, children: true }, each];
      }
      needs = own ?? needs;
      if (this.isRevised && !own) continue;
      const classes = ofClass(line.objectClass);
      const kinds: Filter = staticClass ? { kind: 'or', filters: [classes, ofClass(staticClass)] } : classes;
      const filter: Filter =
        own?.parents === false ? { kind: 'and', filters: [kinds, this.hopeful(search.filter, line)] } : kinds;
      // The first line decides for all whether the whole database is searched.
      const whole = { base: this.instance.database.suffixes[0] ?? ROOT_DN, scope: 'sub' } as const;
      const { base, scope } = lookups[0] ?? (own ? whole : search);
      lookups.push({ line, needs, map, isNested, base, scope, filter });
    }
    return lookups;
  }

  /** The client's filter, with each test of a computed attribute going the way that favours a match. */
  private hopeful(filter: Filter, { members }: ListLine): Filter {
    const { schema } = this.instance.database.server;
    return replaceItems(filter, (item, isNegated) => {
      // 2.6.10 overlooks these two kinds, so `(member=*)` finds no dynamic group.
      if (item.kind === 'present' || item.kind === 'substrings') return item;
      if (!members.some((each) => isAbout(item, shownAttribute(each), schema))) return item;
      return isNegated ? NEVER : ALWAYS;
    });
  }

  private find(
    operation: Operation,
    lookups: readonly Lookup[],
    checkCandidates: InternalSearch['checkCandidates'],
  ): Groups {
    const { server } = operation;
    const superior =
      server.superiorOf(this.instance.database.suffixes[0] ?? ROOT_DN) ?? this.instance.database;
    const found = new Map<NormalDn, Group>();
    for (const lookup of lookups) {
      const { line, base, scope, filter } = lookup;
      const search = {
        base,
        scope,
        filter,
        attributes: [line.urlAttribute.name],
        managesDsaIt: true,
        checkCandidates,
      };
      const before = found.size;
      for (const entry of searchInternally(operation, superior, search).entries) {
        const group = !found.has(entry.normalDn) && this.groupOf(operation, lookup, entry);
        if (group) found.set(entry.normalDn, group);
      }
      if (lookup.isNested && found.size > before) this.nest(operation, lookup, found);
    }
    const all = [...found.values()].sort((a, b) => byLengthAndBytes(a.entry.normalDn, b.entry.normalDn));
    all.forEach((group, position) => (group.position = position));
    return {
      byDn: new Map(all.map((group) => [group.entry.normalDn, group])),
      withUrls: all.filter(({ urls }) => urls.length > 0),
      memberAttributes: [...new Set(all.flatMap(({ memberAttribute }) => memberAttribute ?? []))],
      givesMemberOf: lookups.some(({ needs }) => needs),
    };
  }

  private groupOf(operation: Operation, { line, map }: Lookup, entry: Entry): Group | undefined {
    const { server } = operation;
    const isStatic =
      map?.staticClass &&
      listsObjectClass(entry, map.staticClass, server.schema) &&
      findAttribute(entry, map.member);
    const isDynamic = findAttribute(entry, line.urlAttribute) && isWithinRestriction(operation, line, entry);
    if (!isStatic && !isDynamic) return undefined;
    const urls = isDynamic ? memberUrlsOf(entry, line, server) : [];
    const memberAttribute = isStatic ? map.member : undefined;
    return { entry, line, map, memberAttribute, urls, parents: new Set(), children: new Set(), position: 0 };
  }

  private nest(operation: Operation, { needs, map }: Lookup, groups: Groups['byDn']): void {
    const link = (parent: Group, child: Group | undefined): void => {
      if (needs?.parents) child?.parents.add(parent);
      if (needs?.children && child) parent.children.add(child);
    };
    const isReached = ({ entry }: Group): boolean =>
      !map || !!entryBelow(operation, this.instance, entry.normalDn);
    for (const [dn, child] of map ? groups : [])
      for (const parent of map ? groupsListing(operation.server, groups, map.member, dn) : [])
        if (isReached(parent)) link(parent, child);
    const stored = [...groups.keys()].flatMap((dn) => operation.server.dataset.get(dn) ?? []);
    for (const parent of groups.values())
      for (const url of isReached(parent) ? parent.urls : []) {
        const among = stored.filter(
          (entry) => inScope(entry.normalDn, url.base, url.scope) && url.matches(entry) !== false,
        );
        for (const { normalDn } of among.length > 0 ? searchMembers(operation, url, { among }) : [])
          link(parent, groups.get(normalDn));
      }
  }
}
