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
    for (const group of this.groupsOf(entry, database)) {
      const memberOf = group.line.members.find((each) => each.memberOf)?.memberOf;
      if (!memberOf) continue;
      this.addGroup(computed, memberOf, group);
      this.addParents(computed, memberOf, group);
      const reason = `It computes ${memberOf.name} from the groups that the requester can find. Nothing is stored, so only the access check on the result itself sees it.`;
      this.instance.explain(this.operation, 'info', reason, group.line.span);
    }
    return computed.finish();
  }

  /** A group gets memberOf only by nesting. */
  withNesting(entry: Entry, group: Group): Entry {
    if (group.parents.size === 0 && group.children.size === 0) return entry;
    const computed = new ComputedEntry(entry, this.operation.server.schema);
    for (const { member, memberOf } of group.line.members) {
      if (computed.holds(member)) this.addNestedMembers(computed, member, group);
      if (memberOf) this.addParents(computed, memberOf, group);
    }
    const nested = computed.finish();
    if (nested !== entry)
      this.instance.explain(
        this.operation,
        'info',
        'It follows groups within groups. The order of those values varies in slapd.',
        group.line.span,
      );
    return nested;
  }

  /** A static group counts without any access to its members. A URL's filter needs search access. */
  private groupsOf(entry: Entry, database: SimulatedDatabase): Group[] {
    const { byDn, memberAttributes, withUrls } = this.groups;
    const isStatic = (group: Group): boolean => !!group.memberAttribute && !!this.stored(group);
    const listing = memberAttributes.flatMap((attribute) =>
      groupsListing(this.operation.server, byDn, attribute, entry.normalDn).filter(
        (group) => group.memberAttribute === attribute && isStatic(group),
      ),
    );
    const describing = withUrls.filter(
      (group) =>
        !isStatic(group) &&
        group.urls.some(
          ({ base, scope, matches }) =>
            inScope(entry.normalDn, base, scope) && passes(this.untraced, matches, entry, database),
        ),
    );
    return [...listing, ...describing].sort((a, b) => a.position - b.position);
  }

  private stored({ entry }: Group): Entry | undefined {
    return entryBelow(this.operation, this.instance, entry.normalDn);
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

  private addNestedMembers(computed: ComputedEntry, member: AttributeDescription, group: Group): void {
    const reached = new Set(group.children);
    for (const child of reached) {
      const stored = this.stored(child);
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
