// dynlist turns `(memberOf=group)` into a filter that the database can answer: one that describes the members.
import type { DynamicMember } from '@/lib/config/grammars/dynlist';
import type { NormalDn, Scope } from '@/lib/ldap/dn/normal-dn';
import { findAttribute, listsObjectClass, normalValue, normalValues } from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import type { Operation } from '../../operations/operation';
import type { OverlayInstance } from '../hooks';
import { ALWAYS, NEVER, entryBelow, isAbout, replaceItems } from './group-context';
import { type Group, type Groups, type MemberUrl, memberUrlsOf } from './group-finder';
import type { ListLine } from './list-settings';

/** Where slapd's filter depends on the state of its memory, it lies between these two. Otherwise they are the same object. */
export interface RewrittenFilter {
  readonly widest: Filter;
  readonly narrowest: Filter;
}

export interface MemberOfUse {
  readonly line: ListLine;
  readonly map: DynamicMember;
}

/** The alternatives that describe a group's own members. */
interface OwnMembers {
  readonly terms: readonly Filter[];
  readonly isStatic: boolean;
}

const SCOPE_RULES: Readonly<Record<Exclude<Scope, 'base'>, string>> = {
  one: 'dnOneLevelMatch',
  sub: 'dnSubtreeMatch',
  children: 'dnSubordinateMatch',
};

function termFor({ base: value, scope, filter }: MemberUrl): Filter {
  const attribute = 'entryDN';
  const place: Filter =
    scope === 'base'
      ? { kind: 'equality', attribute, value }
      : { kind: 'extensible', attribute, rule: SCOPE_RULES[scope], dnAttributes: false, value };
  return { kind: 'and', filters: [place, filter] };
}

class Rewriting {
  /** slapd describes each group once for the whole filter. */
  private readonly described = new Set<Group>();
  isUncertain = false;

  constructor(
    private readonly operation: Operation,
    private readonly instance: OverlayInstance,
    private readonly groups: Groups,
    private readonly favoursMatch: boolean,
  ) {}

  rewrite(filter: Filter, use: MemberOfUse): Filter {
    const { schema } = this.operation.server;
    const { memberOf } = use.map;
    return replaceItems(filter, (item, isNegated) => {
      if (item.kind !== 'equality' || !memberOf || !isAbout(item, memberOf, schema)) return item;
      const group = this.groups.byDn.get(normalValue(memberOf, item.value, schema) as NormalDn);
      return (group && this.membersOf(group, use, this.favoursMatch !== isNegated)) ?? item;
    });
  }

  /** Undefined if a group on the way has nothing to describe its members by. */
  private membersOf(top: Group, use: MemberOfUse, isWide: boolean): Filter | undefined {
    if (this.described.has(top)) {
      // slapd leaves the value of this item unset.
      this.isUncertain = true;
      return isWide ? ALWAYS : NEVER;
    }
    const firstChildren = [...top.children].filter((child) => child !== top && !this.described.has(child));
    const reached = new Map([[top, this.ownMembers(top, use)]]);
    for (const [group, own] of reached) {
      this.described.add(group);
      if (!own) return undefined;
      for (const child of group.children)
        if (!this.described.has(child) && !reached.has(child))
          reached.set(child, this.ownMembers(child, use));
    }
    // A lone term is lost if the next group is static, and slapd takes the groups in the order of their addresses.
    const statics =
      reached.get(top)?.terms.length === 1
        ? firstChildren.filter((child) => reached.get(child)?.isStatic)
        : [];
    const dependsOnOrder = statics.length > 0 && statics.length < firstChildren.length;
    this.isUncertain ||= dependsOnOrder;
    if (dependsOnOrder ? !isWide : statics.length > 0) reached.delete(top);
    return { kind: 'or', filters: [...reached.values()].flatMap((own) => own?.terms ?? []) };
  }

  private ownMembers({ entry: { normalDn } }: Group, { line, map }: MemberOfUse): OwnMembers | undefined {
    const { server } = this.operation;
    const entry = entryBelow(this.operation, this.instance, normalDn);
    if (!entry) return undefined;
    const isStatic = !!map.staticClass && listsObjectClass(entry, map.staticClass, server.schema);
    const listed = findAttribute(entry, map.member);
    const terms = isStatic
      ? (listed ? normalValues(listed, server.schema) : []).map((value): Filter => ({
          kind: 'equality',
          attribute: 'entryDN',
          value,
        }))
      : memberUrlsOf(entry, line, server).map(termFor);
    return terms.length > 0 ? { terms, isStatic } : undefined;
  }
}

export function rewriteMemberOf(
  operation: Operation,
  instance: OverlayInstance,
  groups: Groups,
  filter: Filter,
  uses: readonly MemberOfUse[],
): RewrittenFilter {
  const rewriteWith = (rewriting: Rewriting): Filter =>
    uses.reduce((current, use) => rewriting.rewrite(current, use), filter);
  const wide = new Rewriting(operation, instance, groups, true);
  const widest = rewriteWith(wide);
  return {
    widest,
    narrowest: wide.isUncertain ? rewriteWith(new Rewriting(operation, instance, groups, false)) : widest,
  };
}
