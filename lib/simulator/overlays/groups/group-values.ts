// The values that dynlist derives from the groups that it has found: memberOf, and the members of nested groups.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { inScope } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Operation } from '../../operations/operation';
import type { SimulatedDatabase } from '../../simulated-server';
import type { OverlayInstance } from '../hooks';
import { ComputedEntry } from './computed-entry';
import { entryBelow, passes } from './group-context';
import { type Group, type Groups, groupsListing, searchMembers } from './group-finder';

export class GroupValues {
  private readonly untraced: Operation;

  constructor(
    private readonly operation: Operation,
    private readonly instance: OverlayInstance,
    private readonly groups: Groups,
  ) {
    this.untraced = operation.untraced();
  }

  /** For an entry that is none of the groups. */
  withMemberOf(entry: Entry, database: SimulatedDatabase): Entry {
    const computed = new ComputedEntry(entry, this.operation.server.schema);
    for (const group of this.candidatesFor(entry, database)) {
      const memberOf = group.line.members.find((each) => each.memberOf)?.memberOf;
      if (!memberOf || !(this.isStatic(group, database) || this.describes(group, computed, database)))
        continue;
      this.addGroup(computed, memberOf, group);
      this.addParents(computed, memberOf, group);
      const reason = `It computes ${memberOf.name} from the groups that the requester can find. Nothing is stored, so only the access check on the result itself sees it.`;
      this.instance.explain(this.operation, 'info', reason, group.line.span);
    }
    return computed.entry;
  }

  /** A group gets memberOf only by nesting. */
  withParents(entry: Entry, group: Group): Entry {
    const computed = new ComputedEntry(entry, this.operation.server.schema);
    for (const { memberOf } of group.line.members) if (memberOf) this.addParents(computed, memberOf, group);
    return computed.entry;
  }

  withNesting(entry: Entry, group: Group, database: SimulatedDatabase): Entry {
    if (group.parents.size === 0 && group.children.size === 0) return entry;
    const computed = new ComputedEntry(entry, this.operation.server.schema);
    for (const { member } of group.line.members)
      if (computed.holds(member)) this.addNestedMembers(computed, member, group, database);
    const nested = this.withParents(computed.entry, group);
    if (nested !== entry)
      this.instance.explain(
        this.operation,
        'info',
        'It follows groups within groups. The order of those values varies in slapd.',
        group.line.span,
      );
    return nested;
  }

  /** The static groups that list an entry, which needs no access, and the dynamic ones whose URLs may describe it. */
  private candidatesFor({ normalDn }: Entry, database: SimulatedDatabase): Group[] {
    const { byDn, memberAttributes, withUrls } = this.groups;
    const listing = memberAttributes.flatMap((attribute) =>
      groupsListing(this.operation.server, byDn, attribute, normalDn).filter(
        (group) => group.memberAttribute === attribute && this.isStatic(group, database),
      ),
    );
    const dynamic = withUrls.filter((group) => !this.isStatic(group, database));
    return [...listing, ...dynamic].sort((a, b) => a.position - b.position);
  }

  private isStatic(group: Group, database: SimulatedDatabase): boolean {
    return !!group.memberAttribute && !!this.stored(group, database);
  }

  /** A URL's filter needs search access. It and the rules see the groups that the entry has been given so far. */
  private describes({ urls }: Group, { entry }: ComputedEntry, database: SimulatedDatabase): boolean {
    return urls.some(
      ({ base, scope, matches }) =>
        inScope(entry.normalDn, base, scope) && passes(this.untraced, matches, entry, database),
    );
  }

  private stored({ entry }: Group, answering: SimulatedDatabase): Entry | undefined {
    const { operation, instance } = this;
    const { server } = operation;
    const stored = entryBelow(operation, instance, entry.normalDn, answering);
    if (
      stored &&
      server.databaseOf(entry.normalDn) !== answering &&
      !hasBehaviour(server.config.release, 'revisedDynlist')
    )
      instance.giveUp(
        operation,
        `Above the glue, this release of dynlist does not reliably reach ${entry.dn}, which is in another database.`,
      );
    return stored;
  }

  private addGroup(computed: ComputedEntry, memberOf: AttributeDescription, { entry }: Group): boolean {
    const keepsSpelling = hasBehaviour(this.operation.server.config.release, 'revisedDynlist');
    return computed.add(memberOf, keepsSpelling ? entry.dn : entry.normalDn, entry.normalDn);
  }

  /** slapd goes no further up from a group that the entry names already. */
  private addParents(computed: ComputedEntry, memberOf: AttributeDescription, group: Group): void {
    const reached = [group];
    for (const { parents } of reached)
      for (const parent of parents) if (this.addGroup(computed, memberOf, parent)) reached.push(parent);
  }

  private addNestedMembers(
    computed: ComputedEntry,
    member: AttributeDescription,
    group: Group,
    database: SimulatedDatabase,
  ): void {
    const reached = new Set(group.children);
    for (const child of reached) {
      const stored = this.stored(child, database);
      if (!stored) continue;
      const listed = findAttribute(stored, member);
      if (listed) computed.addAll(member, listed);
      for (const url of child.urls)
        for (const { dn, normalDn } of searchMembers(this.untraced, url, { isOrdered: true }))
          computed.add(member, dn, normalDn);
      for (const next of child.children) reached.add(next);
    }
  }
}
