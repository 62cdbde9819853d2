// A search through dynlist since 2.5, where filters see the computed values.
import { poolFor } from '@/lib/ldap/dataset/filter-pool';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { type NormalDn, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Entry, hasObjectClass, normalValue } from '@/lib/ldap/entry';
import { type AttributeDescription, isSubtype } from '@/lib/ldap/schema/types';
import type { DynamicMember } from '@/lib/config/grammars/dynlist';
import type { EntryFilter } from '../../omitted-attributes';
import { compileSearchFilter } from '../../operations/computed';
import { ACCESS_RULES, type Operation } from '../../operations/operation';
import { RESULT } from '../../operations/result-codes';
import { subordinatesOf } from '../../operations/search/scan';
import { attributeSelectionOf } from '../../operations/search/visible';
import type { SimulatedDatabase } from '../../simulated-server';
import type { DatabaseSearch, Next } from '../hooks';
import {
  ALWAYS,
  attributesInFilter,
  entryBelow,
  isAbout,
  isAboveGlue,
  passes,
  replaceItems,
} from './group-context';
import type { Group, GroupFinder, Groups } from './group-finder';
import { GroupValues } from './group-values';
import type { ListExpander, ListRequest } from './list-expansion';
import {
  type ListLine,
  holdsDns,
  copiesAttributes,
  isWithinRestriction,
  shownAttribute,
} from './list-settings';
import { rewriteMemberOf } from './member-of-filter';

const NO_GROUPS: Groups = { byDn: new Map(), withUrls: [], memberAttributes: [], givesMemberOf: false };

export class GroupSearch {
  private readonly isRevised: boolean;
  private readonly filtered: ReadonlySet<AttributeDescription>;
  private readonly groups: Groups;
  private readonly values: GroupValues;
  private readonly seen = new Set<Group>();
  private asked: ListRequest;
  /** The lines that fill the lists which were not looked up ahead. */
  private laterLines: readonly ListLine[];
  private compiledFilter: EntryFilter | undefined;
  private isRewritten = false;
  private hasSentMissedGroup = false;

  /** Without a `finder`, as under dynlist-simple, no groups are looked up. */
  constructor(
    private readonly operation: Operation,
    private readonly request: DatabaseSearch,
    private readonly expander: ListExpander,
    finder: GroupFinder | undefined,
  ) {
    const { config, schema } = operation.server;
    this.isRevised = hasBehaviour(config.release, 'revisedDynlist');
    this.filtered = attributesInFilter(request.filter, schema);
    this.groups = finder?.groupsFor(operation, request, this.filtered) ?? NO_GROUPS;
    this.values = new GroupValues(operation, expander.instance, this.groups);
    this.asked = { selection: request.selection, filtered: this.filtered };
    this.laterLines = this.isRevised ? expander.lines : [];
  }

  run(next: Next<'search'>): void {
    const { operation, request, groups } = this;
    if (!this.isRevised && groups.byDn.size === 0) return next(request);
    const { instance, lines } = this.expander;
    const uses = lines.flatMap((line) =>
      line.members.flatMap((map) => (map.memberOf && this.filtered.has(map.memberOf) ? { line, map } : [])),
    );
    const { widest, narrowest } = rewriteMemberOf(operation, instance, groups, request.filter, uses);
    const last = uses.at(-1);
    if (last) {
      this.isRewritten = true;
      this.asked = { ...this.asked, filtered: attributesInFilter(widest, operation.server.schema) };
      if (this.isRevised) this.laterLines = lines.slice(lines.indexOf(last.line));
      const reason = `It replaces each test of ${last.map.memberOf?.name} for one group by that group's members, which needs search access to their entryDN.`;
      instance.explain(operation, 'info', reason, last.line.span);
    }
    const surely = narrowest === widest ? undefined : compileSearchFilter(operation.server, narrowest);
    const send: DatabaseSearch['send'] = (found, database) => {
      const entry = this.completed(found, database);
      if (!entry) return;
      const isSure =
        !surely || passes(operation.untraced(), surely, found, database) || this.isTriedAtEnd(found);
      if (!isSure)
        instance.giveUp(
          operation,
          `Whether slapd finds ${found.dn} depends on the state of its memory: the filter meets a nested group twice, or one that holds static and dynamic groups.`,
          last?.line.span,
        );
      request.send(entry, database);
    };
    next({ ...request, filter: widest, send });
    if (!request.client?.isPaged) this.sendMissedGroups();
    else if (this.missedGroups().some((group) => this.asMatch(group)))
      instance.explain(
        operation,
        'info',
        'A paged search misses the groups that match only by their computed values.',
      );
  }

  private isTriedAtEnd({ normalDn }: Entry): boolean {
    return this.groups.byDn.has(normalDn) && !this.request.client?.isPaged;
  }

  private matches(entry: Entry, database: SimulatedDatabase): boolean {
    const { operation } = this;
    this.compiledFilter ??= compileSearchFilter(operation.server, this.request.filter);
    return passes(operation, this.compiledFilter, entry, database);
  }

  private filled(entry: Entry, group: Group, database: SimulatedDatabase, asked = this.asked): Entry {
    return this.values.withNesting(
      this.expander.expand(this.operation, group.line, entry, asked),
      group,
      database,
    );
  }

  /** The entry with its computed values. Undefined if, with those, it fails the client's own filter. */
  private completed(found: Entry, database: SimulatedDatabase): Entry | undefined {
    const { operation, groups } = this;
    const group = groups.byDn.get(found.normalDn);
    let entry = found;
    if (group) {
      this.seen.add(group);
      entry = this.filled(entry, group, database);
    } else {
      if (groups.givesMemberOf) entry = this.values.withMemberOf(entry, database);
      for (const line of this.laterLines)
        if (
          hasObjectClass(entry, line.objectClass, operation.server.schema) &&
          isWithinRestriction(operation, line, entry)
        )
          entry = this.expander.expand(operation, line, entry, this.asked);
    }
    return !this.isRewritten || this.matches(entry, database) ? entry : undefined;
  }

  /** The groups in scope that the database did not return, without those that the filter's other tests rule out. */
  private missedGroups(): Group[] {
    const { dataset, schema } = this.operation.server;
    const { byDn } = this.groups;
    if (byDn.size === this.seen.size) return [];
    const { base, scope, filter } = this.request;
    const { lines } = this.expander;
    const computed = lines.flatMap(({ members }) =>
      members.flatMap(({ member, memberOf }) => (memberOf ? [member, memberOf] : member)),
    );
    const onStored = replaceItems(filter, (item) => {
      const tested = schema.describe(item.attribute ?? '');
      return tested && computed.some((attribute) => isSubtype(attribute, tested)) ? ALWAYS : item;
    });
    const likely = poolFor(dataset, onStored)
      ?.entries()
      .flatMap(({ normalDn }) => byDn.get(normalDn) ?? []);
    const copying =
      likely && lines.some(copiesAttributes)
        ? [...byDn.values()].filter(({ line }) => copiesAttributes(line))
        : [];
    return [...new Set([...(likely ?? byDn.values()), ...copying])]
      .filter((group) => !this.seen.has(group) && inScope(group.entry.normalDn, base, scope))
      .sort((a, b) => a.position - b.position);
  }

  /** Above the glue, dynlist ends a search in the database that answered last. */
  private lastDatabase(): SimulatedDatabase {
    const { instance } = this.expander;
    const { database } = instance;
    const { base, scope } = this.request;
    const first = database.server.databaseOf(base) ?? database;
    if (!isAboveGlue(instance)) return database;
    return scope === 'base' || first !== database ? first : (subordinatesOf(database)[0] ?? database);
  }

  /** The filled group, if it matches. Until it has sent one, slapd has forgotten which attributes were asked for. */
  private asMatch(group: Group): Entry | undefined {
    const { operation } = this;
    const { instance } = this.expander;
    const database = this.lastDatabase();
    const stored = entryBelow(operation, instance, group.entry.normalDn, database);
    if (!stored) return undefined;
    const { filtered } = this.asked;
    const isNeeded = group.line.members.some((each) => filtered.has(shownAttribute(each)));
    const selection = this.hasSentMissedGroup
      ? this.request.selection
      : attributeSelectionOf([], operation.server.schema);
    const entry = this.filled(stored, group, database, { selection, filtered, isNeeded });
    return this.matches(entry, database) ? entry : undefined;
  }

  /** The map by which 2.6 rules a group out before filling it. */
  private shortcutOf({ line, map }: Group): DynamicMember | undefined {
    return this.isRevised && line.members.length === 1 && !map?.mapped ? map : undefined;
  }

  /** 2.6 passes over a group whose URLs describe none of the entries that the filter names as members. */
  private isRuledOut(group: Group): boolean {
    const { operation } = this;
    const { schema } = operation.server;
    const member = this.shortcutOf(group)?.member;
    if (!member || !holdsDns(member) || group.parents.size > 0 || group.children.size > 0) return false;
    const named: Entry[] = [];
    replaceItems(this.request.filter, (item, isNegated) => {
      const isMember = item.kind === 'equality' && !isNegated && isAbout(item, member, schema);
      const entry =
        isMember &&
        entryBelow(
          operation,
          this.expander.instance,
          normalValue(member, item.value, schema) as NormalDn,
          this.lastDatabase(),
        );
      if (entry) named.push(entry);
      return item;
    });
    const isDescribed = (entry: Entry): boolean =>
      group.urls.some(
        ({ base, scope, matches }) =>
          inScope(entry.normalDn, base, scope) && operation.requireKnown(matches(entry)),
      );
    return named.length > 0 && !named.some(isDescribed);
  }

  private sendMissedGroups(): void {
    const { operation, request } = this;
    const { instance } = this.expander;
    const database = this.lastDatabase();
    const missed = this.missedGroups();
    // slapd takes the groups of one map after another.
    const maps = [...new Set(missed.flatMap((group) => this.shortcutOf(group) ?? []))];
    const turnOf = (group: Group): number =>
      Math.max(
        maps.findIndex((map) => map === this.shortcutOf(group)),
        0,
      );
    for (const group of missed.sort((a, b) => turnOf(a) - turnOf(b))) {
      const match = !this.isRuledOut(group) && this.asMatch(group);
      if (!match) continue;
      request.requireRoom();
      this.hasSentMissedGroup = true;
      if (
        database !== instance.database &&
        request.selection.includes(operation.server.schema.builtIn('hasSubordinates'))
      )
        instance.giveUp(
          operation,
          `Above the glue, dynlist adds ${match.dn} in a way that may garble its hasSubordinates.`,
        );
      const entry = this.completed(match, database);
      if (!entry) continue;
      instance.explain(
        operation,
        'info',
        'After the database has answered, it adds the groups that match by their computed values.',
        group.line.span,
      );
      if (request.client && !operation.hasAccess({ database, entry, attribute: 'entry', level: 'read' }))
        operation.refuse(
          RESULT.insufficientAccessRights,
          group.line.span,
          'dynlist',
          `${entry.dn} matches by its computed values but may not be read, and dynlist ends the search there.`,
          ACCESS_RULES,
        );
      request.send(entry, database);
    }
  }
}
