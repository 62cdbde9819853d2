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
import { type Filter, parseFilter } from '@/lib/ldap/filter/filter';
import { type LdapUrl, parseLdapUrl } from '@/lib/ldap/url';
import { type EntryFilter, compileEntryFilter, whyOmitted } from '../omitted-attributes';
import type { SimulatedServer } from '../simulated-server';
import { type Truth, Unknown } from '../truth';
import { type TargetEntry, entrySeenByRule } from './request';

export interface MemberUrl {
  readonly base: NormalDn;
  readonly scope: Scope;
  /** Undefined for a broken filter, at which slapd stops looking. */
  readonly matches: EntryFilter | undefined;
  readonly filter: Filter | undefined;
}

const memberUrls = new WeakMap<Attribute, readonly MemberUrl[]>();

/** Why slapd passes over a member URL in an access rule, as a clause, if it does. */
export function whyUrlIsIgnored({ host, attributes, extensions, filter }: LdapUrl): string | undefined {
  if (host) return 'names a host';
  if (attributes.length > 0) return 'names attributes';
  if (extensions.length > 0) return 'has extensions';
  return filter ? undefined : 'has no filter';
}

/** The URLs that access rules go by. */
export function urlsOf(attribute: Attribute, server: SimulatedServer): readonly MemberUrl[] {
  const urls =
    memberUrls.get(attribute) ??
    attribute.values.flatMap((value) => {
      const parsed = parseLdapUrl(String(value));
      if (!parsed.ok) return [];
      const { dn, scope = 'base', filter = '' } = parsed.value;
      const base = normalizeDn(dn, server.schema);
      if (whyUrlIsIgnored(parsed.value) || !base.ok) return [];
      const tree = parseFilter(filter);
      return {
        base: base.value,
        scope,
        filter: tree.ok ? tree.value : undefined,
        matches: tree.ok ? compileEntryFilter(server, tree.value, { inAccessRule: true }) : undefined,
      };
    });
  memberUrls.set(attribute, urls);
  return urls;
}

/** Whether the URLs in an attribute describe a member, or what made slapd stop trying them. */
export function testMemberUrls(
  server: SimulatedServer,
  urls: Attribute,
  member: NormalDn,
  target?: TargetEntry,
): Truth | 'no such entry' | 'broken filter' {
  let otherwise: Truth = false;
  for (const { base, scope, matches } of urlsOf(urls, server)) {
    if (!inScope(member, base, scope)) continue;
    if (!matches) return otherwise || 'broken filter';
    const entry = entrySeenByRule(server, member, target);
    if (entry === undefined || entry instanceof Unknown) return entry ?? (otherwise || 'no such entry');
    const isMatch = matches(entry);
    if (isMatch === true) return true;
    otherwise ||= isMatch;
  }
  return otherwise;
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
    this.storedMembers = server.memoizeUntilChange((group) => {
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

  /** slapd keeps its first answer about a group for the whole operation, whichever entry it was checking then. */
  has(group: NormalDn, member: NormalDn, target?: TargetEntry, isScanning = false): Truth {
    const isMember = this.hasWith(group, member, target);
    if (
      isScanning &&
      isMember === true &&
      target?.normalDn === group &&
      !listsObjectClass(target, this.selector.objectClass, this.server.schema)
    )
      return new Unknown(
        `${target.dn} is no ${this.selector.objectClass.name}, so it counts as a group only for its own entry. Whether it does in a search depends on the checks that slapd made before.`,
      );
    if (!target?.stored || this.hasWith(group, member, target.stored) === isMember) return isMember;
    return new Unknown(
      `Only what an overlay computes for ${target.dn} makes a member of ${group}. Whether a rule sees that depends on the checks that slapd made before.`,
    );
  }

  private hasWith(group: NormalDn, member: NormalDn, target: TargetEntry | undefined): Truth {
    if (member === ROOT_DN) return false;
    const members = this.members(group, target);
    if (members === undefined || members instanceof Unknown) return members ?? false;
    if (!this.isDynamic) return hasNormalValue(members, member, this.server.schema);
    const outcome = testMemberUrls(this.server, members, member, target);
    return typeof outcome === 'string' ? false : outcome;
  }

  private membersIn(entry: Entry): Attribute | undefined | Unknown {
    return findAttribute(entry, this.selector.attribute) ?? whyOmitted(this.server, this.selector.attribute);
  }
}
