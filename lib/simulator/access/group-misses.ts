// Why someone who seems to belong to a group does not count for a `group` clause.
import { valueAt } from '@/lib/base/memo';
import { listed } from '@/lib/base/sentence';
import { holdsDns, holdsUrls } from '@/lib/config/grammars/access/group';
import type { GroupSelector } from '@/lib/config/grammars/access/types';
import { type NormalDn, ROOT_DN, inScope, leadingRdn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import {
  type Attribute,
  type Entry,
  findAttribute,
  hasNormalValue,
  hasObjectClass,
  listsObjectClass,
  normalValues,
  objectClassesOf,
} from '@/lib/ldap/entry';
import { parseLdapUrl } from '@/lib/ldap/url';
import type { SimulatedServer } from '../simulated-server';
import { Unknown } from '../truth';
import { testMemberUrls, whyUrlIsIgnored } from './groups';
import { type AccessRequest, entrySeenByRule } from './request';

const MAX_NESTED_GROUPS = 200;
/** These name someone who looks after a group, or something beside it. */
const NOT_MEMBERS = ['owner', 'seeAlso', 'manager', 'secretary'];

interface Case {
  readonly server: SimulatedServer;
  readonly selector: GroupSelector;
  readonly group: Entry;
  readonly member: NormalDn;
}

function valuesOf(entry: Entry | undefined, name: string, { schema }: SimulatedServer): string[] {
  const description = schema.describe(name);
  const attribute = entry && description && findAttribute(entry, description);
  return attribute ? normalValues(attribute, schema).map(String) : [];
}

function lists({ server, member }: Case, attribute: Attribute): boolean {
  const { type } = attribute.description;
  if (type.operational || NOT_MEMBERS.includes(type.name)) return false;
  if (holdsUrls(type)) return testMemberUrls(server, attribute, member) === true;
  return holdsDns(type) && hasNormalValue(attribute, member, server.schema);
}

/** The group lists the requester, under another class or attribute than the clause names. */
function otherKind(found: Case): string | undefined {
  const { server, selector, group } = found;
  const listing = group.attributes.filter((attribute) => lists(found, attribute));
  const { description } = listing.find((each) => each.description === selector.attribute) ?? listing[0] ?? {};
  if (!description) return undefined;
  const classes = objectClassesOf(group, server.schema);
  const holder = classes.find(({ must, may }) => [...must, ...may].includes(description.type));
  const fix = holder ? ` Write group/${holder.name}/${description.name}.` : '';
  const listedIn = `${group.dn} has the requester in ${description.name}`;
  const wanted = selector.objectClass.name;
  if (listsObjectClass(group, selector.objectClass, server.schema))
    return `${listedIn}, but the clause reads only ${selector.attribute.name}.${fix}`;
  const own = holder?.name ?? listed(classes.map(({ name }) => name).filter((name) => name !== 'top'));
  const derived = hasObjectClass(group, selector.objectClass, server.schema)
    ? ', and a subclass does not count'
    : '';
  return `${listedIn}, but its class is ${own}. The clause takes only a ${wanted}${derived}.${fix}`;
}

function byLoginName({ server, group, member }: Case): string | undefined {
  const names = valuesOf(server.dataset.get(member), 'uid', server);
  return valuesOf(group, 'memberUid', server).some((name) => names.includes(name.toLowerCase()))
    ? `${group.dn} has the requester's uid in memberUid, but a group clause compares only DNs. Write set="[${group.dn}]/memberUid & user/uid".`
    : undefined;
}

const membersByRdn = new WeakMap<Attribute, ReadonlyMap<string, string>>();

/** The group lists a DN that looks like the requester's. */
function underOtherName({ server, selector, group, member }: Case): string | undefined {
  const members = findAttribute(group, selector.attribute);
  if (!members || holdsUrls(selector.attribute.type)) return undefined;
  const byRdn = valueAt(
    membersByRdn,
    members,
    () => new Map(normalValues(members, server.schema).map((dn) => [leadingRdn(String(dn)), String(dn)])),
  );
  const entry = server.dataset.get(member);
  const rdns = ['uid', 'cn'].flatMap((name) =>
    valuesOf(entry, name, server).map((value) => `${name}=${value}`),
  );
  const other = [leadingRdn(member), ...rdns]
    .map((rdn) => byRdn.get(rdn))
    .find((dn) => dn !== undefined && dn !== member && !server.dataset.get(dn as NormalDn));
  if (other === undefined) return undefined;
  return other.startsWith(`${member}#`)
    ? `${group.dn} lists the requester with a unique identifier after the DN, and such a value never matches.`
    : `${group.dn} lists ${other}, which is no entry. The requester's DN is ${member}.`;
}

function throughOtherGroup({ server, selector, group, member }: Case): string | undefined {
  if (holdsUrls(selector.attribute.type)) return undefined;
  const members = findAttribute(group, selector.attribute);
  const reached = new Set([member]);
  for (const dn of reached) {
    if (!members || reached.size > MAX_NESTED_GROUPS) break;
    if (dn !== member && hasNormalValue(members, dn, server.schema))
      return `The requester belongs to ${group.dn} only through ${dn}, and a group clause does not follow nested groups. Name that group too, or write set="[${group.dn}]/${selector.attribute.name}* & user".`;
    for (const { normalDn } of server.dataset.withValue(selector.attribute, dn)) reached.add(normalDn);
  }
  return undefined;
}

function unusableUrl({ server, selector, group, member }: Case): string | undefined {
  const urls = holdsUrls(selector.attribute.type) ? findAttribute(group, selector.attribute) : undefined;
  if (!urls) return undefined;
  const outcome = testMemberUrls(server, urls, member);
  if (outcome === 'broken filter')
    return `A URL of ${group.dn} has a malformed filter, at which slapd stops looking.`;
  if (outcome === 'no such entry')
    return `${group.dn} describes its members by a filter, and the requester has no entry.`;
  for (const value of urls.values) {
    const url = parseLdapUrl(String(value));
    const base = url.ok ? normalizeDn(url.value.dn, server.schema) : undefined;
    if (!url.ok || !base?.ok || !inScope(member, base.value, 'sub')) continue;
    const fault = whyUrlIsIgnored(url.value);
    if (fault) return `A URL of ${group.dn} ${fault}, so access rules pass over it.`;
    if (!url.value.scope && member !== base.value)
      return `A URL of ${group.dn} has no scope, so it covers only its base.`;
  }
  return undefined;
}

function onlyByMemberOf({ server, group, member }: Case): string | undefined {
  return valuesOf(server.dataset.get(member), 'memberOf', server).includes(group.normalDn)
    ? `The requester's memberOf names ${group.dn}, but a group clause reads only the group's own entry, which does not list the requester.`
    : undefined;
}

const REASONS = [otherKind, byLoginName, underOtherName, throughOtherGroup, unusableUrl, onlyByMemberOf];

/** A sentence, or undefined if the requester simply has nothing to do with the group. */
export function whyNotCounted(
  server: SimulatedServer,
  selector: GroupSelector,
  groupDn: NormalDn,
  { requester, entry }: AccessRequest,
): string | undefined {
  if (requester.dn === ROOT_DN) return undefined;
  const group = entrySeenByRule(server, groupDn, entry);
  if (group instanceof Unknown) return undefined;
  if (!group) return `There is no entry ${groupDn}, so this group has no members.`;
  const found = { server, selector, group, member: requester.dn };
  for (const reason of REASONS) {
    const sentence = reason(found);
    if (sentence) return sentence;
  }
  const members = requester.realDn === requester.dn ? undefined : findAttribute(group, selector.attribute);
  return members && lists({ ...found, member: requester.realDn }, members)
    ? `${requester.realDn} is in ${group.dn}, but acts as ${requester.dn}, and only that identity counts.`
    : undefined;
}
