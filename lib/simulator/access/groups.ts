import { memoize } from '@/lib/base/memo';
import { holdsUrls } from '@/lib/config/grammars/access/group';
import type { GroupSelector } from '@/lib/config/grammars/access/types';
import { type NormalDn, ROOT_DN, type Scope, inScope, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import {
  type Attribute,
  type Entry,
  findAttribute,
  hasNormalValue,
  listsObjectClass,
} from '@/lib/ldap/entry';
import { parseFilter } from '@/lib/ldap/filter/filter';
import { type CompiledFilter, compileFilter } from '@/lib/ldap/filter/filter-match';
import type { Schema } from '@/lib/ldap/schema/schema';
import { parseLdapUrl } from '@/lib/ldap/url';
import type { SimulatedServer } from '../simulated-server';
import { type Truth, Unknown } from '../truth';
import { type TargetEntry, entrySeenByRule } from './request';

interface MemberUrl {
  readonly base: NormalDn;
  readonly scope: Scope;
  /** Undefined for a broken filter, at which slapd stops looking. */
  readonly matches: CompiledFilter | undefined;
}

const memberUrls = new WeakMap<Attribute, readonly MemberUrl[]>();

/** slapd ignores a URL with a host, attributes or extensions, and one without a filter. */
function urlsOf(attribute: Attribute, schema: Schema): readonly MemberUrl[] {
  const urls =
    memberUrls.get(attribute) ??
    attribute.values.flatMap((value) => {
      const parsed = parseLdapUrl(String(value));
      if (!parsed.ok) return [];
      const { host, attributes, extensions, dn, scope = 'base', filter } = parsed.value;
      const base = normalizeDn(dn, schema);
      if (host || attributes.length > 0 || extensions.length > 0 || !filter || !base.ok) return [];
      const tree = parseFilter(filter);
      return {
        base: base.value,
        scope,
        matches: tree.ok ? compileFilter(tree.value, schema, { inAccessRule: true }) : undefined,
      };
    });
  memberUrls.set(attribute, urls);
  return urls;
}

/** Answers who belongs to groups of one class and member attribute. */
export class GroupMembership {
  readonly isDynamic: boolean;
  private readonly storedMembers: (group: NormalDn) => Attribute | undefined | Unknown;

  constructor(
    private readonly server: SimulatedServer,
    private readonly selector: GroupSelector,
  ) {
    this.isDynamic = holdsUrls(selector.attribute.type);
    this.storedMembers = memoize((group) => {
      const entry = server.lookUp(group);
      if (entry instanceof Unknown) return entry;
      // A subclass will not do: the entry must list the class itself.
      const isGroup = entry && listsObjectClass(entry, selector.objectClass, server.schema);
      return isGroup ? this.membersIn(entry) : undefined;
    });
  }

  /**
   * The attribute that lists or describes the members. If the group is the target entry, slapd does not
   * check its class.
   */
  members(group: NormalDn, target?: TargetEntry): Attribute | undefined | Unknown {
    return target?.normalDn === group
      ? (target.unknownContents ?? this.membersIn(target))
      : this.storedMembers(group);
  }

  has(group: NormalDn, member: NormalDn, target?: TargetEntry): Truth {
    if (member === ROOT_DN) return false;
    const members = this.members(group, target);
    if (members === undefined || members instanceof Unknown) return members ?? false;
    if (!this.isDynamic) return hasNormalValue(members, member, this.server.schema);
    for (const { base, scope, matches } of urlsOf(members, this.server.schema)) {
      if (!inScope(member, base, scope)) continue;
      const entry = matches && entrySeenByRule(this.server, member, target);
      if (entry === undefined || entry instanceof Unknown) return entry ?? false;
      if (matches?.(entry)) return true;
    }
    return false;
  }

  private membersIn(entry: Entry): Attribute | undefined {
    return findAttribute(entry, this.selector.attribute);
  }
}
