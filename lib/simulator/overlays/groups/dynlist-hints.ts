// Why dynlist does not give an entry the memberOf of a group that it is in.
import { listed } from '@/lib/base/sentence';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import type { DynamicMember } from '@/lib/config/grammars/dynlist';
import { isOn } from '@/lib/config/model/settings';
import type { Overlay } from '@/lib/config/model/types';
import { ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, hasObjectClass, listsObjectClass, normalValue } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Hint, hintAt } from '../../answers';
import { type Operation, orUndetermined } from '../../operations/operation';
import type { SimulatedDatabase, SimulatedServer } from '../../simulated-server';
import { attributesInFilter } from './group-context';
import { type MemberUrl, memberUrlsOf } from './group-finder';
import { type ListLine, isWithinRestriction, listLinesOf } from './list-settings';

/** A group that lists an entry in `attribute`, or describes it there by `url`. */
export interface Membership {
  readonly group: Entry;
  readonly attribute: AttributeDescription;
  readonly member: Entry;
  readonly url?: MemberUrl;
}

interface Source {
  readonly line: ListLine;
  readonly map: DynamicMember;
}

function dynlistOf(database: SimulatedDatabase | undefined): Overlay | undefined {
  return database?.section.overlays.find(({ name }) => name === 'dynlist');
}

function linesOf(database: SimulatedDatabase | undefined): ListLine[] {
  const overlay = dynlistOf(database);
  return database && overlay ? listLinesOf(overlay, database.server.schema) : [];
}

/** The words of a database's dynlist that compute an attribute from groups. */
export function sourcesOf(database: SimulatedDatabase | undefined, name: string): Source[] {
  return linesOf(database).flatMap((line) =>
    line.members.flatMap((map) => (map.memberOf?.name === name ? { line, map } : [])),
  );
}

function describing(server: SimulatedServer, line: ListLine, group: Entry, member: Entry): Membership[] {
  const url = memberUrlsOf(group, line, server).find(
    ({ base, scope, matches }) => inScope(member.normalDn, base, scope) && matches(member) === true,
  );
  return url ? [{ group, attribute: line.urlAttribute, member, url }] : [];
}

/** The dynamic groups that an entry is in. */
export function dynamicGroupsOf(server: SimulatedServer, member: Entry): Membership[] {
  const { dataset, schema } = server;
  const classes = schema.builtIn('objectClass');
  return server.databases
    .flatMap(linesOf)
    .flatMap((line) =>
      dataset
        .withValue(classes, normalValue(classes, line.objectClass.name, schema))
        .flatMap((group) => describing(server, line, group, member)),
    );
}

/** One member of a dynamic group, if it has any. */
export function dynamicMemberOf(server: SimulatedServer, group: Entry): Membership[] {
  for (const line of linesOf(server.databaseOf(group.normalDn)))
    for (const url of memberUrlsOf(group, line, server)) {
      const member = server.dataset.walk(url.base, url.scope).find((entry) => url.matches(entry) === true);
      if (member) return [{ group, attribute: line.urlAttribute, member, url }];
    }
  return [];
}

function causeInSettings(
  operation: Operation,
  name: string,
  overlay: Overlay,
  { group, attribute, member, url }: Membership,
): Hint | undefined {
  const { server } = operation;
  const { schema } = server;
  const database = server.databaseOf(member.normalDn);
  const sources = sourcesOf(database, name);
  const [first] = sources;
  const at = (text: string, span = first?.line.span ?? linesOf(database)[0]?.span ?? overlay.span): Hint =>
    hintAt(server, span, text);
  if (!hasBehaviour(server.config.release, 'dynlistKnowsGroups'))
    return at(`Before OpenLDAP 2.5, dynlist cannot compute ${name}.`);
  if (!first)
    return at(
      `dynlist computes no ${name} for ${group.dn}: no dynlist-attrset has +${name} after its member attribute.`,
    );
  if (isOn(overlay, 'dynlist-simple'))
    return at(`dynlist-simple turns off the computing of ${name}.`, overlay.span);
  if (server.superiorOf(group.normalDn) !== server.superiorOf(member.normalDn))
    return at(
      `dynlist looks for groups only in the database of ${member.dn}, and ${group.dn} is in another.`,
    );
  const isStaticGroup = (entry: Entry, { staticClass }: DynamicMember): boolean =>
    !!staticClass && listsObjectClass(entry, staticClass, schema);
  const source = sources.find(({ line, map }) =>
    url
      ? line.urlAttribute === attribute && hasObjectClass(group, line.objectClass, schema)
      : map.member === attribute && isStaticGroup(group, map),
  );
  if (!source) {
    const kinds = sources.flatMap(({ line, map }) => [
      `${line.urlAttribute.name} of ${line.objectClass.name}`,
      ...(map.staticClass ? [`${map.member.name} of ${map.staticClass.name}`] : []),
    ]);
    const kind = String(findAttribute(group, schema.builtIn('structuralObjectClass'))?.values[0] ?? 'group');
    const advice = url ? '' : ` It would count with ${attribute.name}+${name}@${kind}.`;
    return at(
      `dynlist computes ${name} only from ${listed([...new Set(kinds)])}. ${group.dn} is a ${kind} with its members in ${attribute.name}.${advice}`,
    );
  }
  const { line, map } = source;
  if (url && orUndetermined(() => isWithinRestriction(operation, line, group)) === false)
    return at(`${group.dn} does not pass the URL that restricts this line.`, line.span);
  if (!map.isNested && (isStaticGroup(member, map) || findAttribute(member, line.urlAttribute)))
    return at(
      `${member.dn} is a group itself, and gets ${name} only if the word ends in *, which nests groups.`,
      line.span,
    );
  return undefined;
}

/** dynlist works with the requester's rights. */
function causeInAccess(
  operation: Operation,
  name: string,
  { group, member, url }: Membership,
  use: 'search' | 'read',
): Hint | undefined {
  const { server } = operation;
  const { schema } = server;
  const top = server.dataset.get(server.databaseOf(member.normalDn)?.suffixes[0] ?? ROOT_DN);
  const needs: (readonly [Entry | undefined, string, 'search' | 'read', string])[] = [
    [top, 'entry', 'search', 'to look for the groups'],
    [group, 'objectClass', 'search', 'to find the group'],
    ...[...(url ? attributesInFilter(url.filter, schema) : [])].map(
      (each) => [member, each.name, 'search', `to test the URL of ${group.dn}`] as const,
    ),
    [use === 'search' ? member : undefined, 'entryDN', 'search', 'to find the members of a group'],
    [member, name, use, use === 'search' ? 'to test the filter' : 'to show the values'],
  ];
  for (const [entry, needed, level, purpose] of needs) {
    const attribute = needed === 'entry' ? needed : schema.describe(needed);
    if (!entry || !attribute) continue;
    const decision = operation.decide({
      database: server.accessDatabaseOf(entry.normalDn),
      entry,
      attribute,
      level,
    });
    if (decision.allows(level) === false)
      return hintAt(
        server,
        decision.span,
        `dynlist computes ${name} with the requester's rights, which lack ${level} on ${needed} of ${entry.dn}. It needs that ${purpose}.`,
      );
  }
  return undefined;
}

/** Undefined if nothing stands in the way, or the member's database has no dynlist. */
export function dynlistCause(
  operation: Operation,
  name: string,
  membership: Membership,
  use: 'search' | 'read',
): Hint | undefined {
  const overlay = dynlistOf(operation.server.databaseOf(membership.member.normalDn));
  const untraced = operation.untraced();
  return (
    overlay &&
    (causeInSettings(untraced, name, overlay, membership) ?? causeInAccess(untraced, name, membership, use))
  );
}
