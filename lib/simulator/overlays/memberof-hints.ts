// Why a search finds no memberOf where a group lists the entry.
import { countOf } from '@/lib/base/plural';
import { listed } from '@/lib/base/sentence';
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, normalizeDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, hasObjectClass, normalValues, holdsValue } from '@/lib/ldap/entry';
import { type Filter, filterItems } from '@/lib/ldap/filter/filter';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Hint, hintAt } from '../answers';
import type { Operation } from '../operations/operation';
import type { FoundEntry } from '../operations/search/visible';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';
import { mayLackValues, whyHiddenFromSnapshot } from '../stored/hidden-values';
import {
  type Membership,
  dynamicGroupsOf,
  dynamicMemberOf,
  dynlistCause,
  sourcesOf,
} from './groups/dynlist-hints';
import { OverlayInstance } from './hooks';
import { type MemberOfSettings, memberOfSettings } from './memberof';

const USUAL_MEMBER_ATTRIBUTES = ['member', 'uniqueMember'];
const MAX_ENTRIES_EXPLAINED = 20;
const MAX_HINTS = 3;

export interface Watcher extends MemberOfSettings {
  readonly instance: OverlayInstance;
}

export function watchersOf(database: SimulatedDatabase | undefined): Watcher[] {
  return (database?.section.overlays ?? []).flatMap((overlay) => {
    const instance =
      database && overlay.name === 'memberof' ? new OverlayInstance(overlay, database) : undefined;
    const settings = instance && memberOfSettings(instance);
    return settings ? { ...settings, instance } : [];
  });
}

function memberAttributes(server: SimulatedServer): AttributeDescription[] {
  const usual = USUAL_MEMBER_ATTRIBUTES.flatMap((name) => server.schema.describe(name) ?? []);
  return [...new Set([...usual, ...server.databases.flatMap(watchersOf).map(({ member }) => member)])];
}

export function seedHint({ instance: { database, overlay }, memberOf }: Watcher): Hint {
  const text = `The dataset has no ${memberOf.name}, which slapd writes when a group is added. If it is a hand-written seed, load it as ldapadd would (--seed).`;
  return { ...hintAt(database.server, overlay.span, text), offersSeed: true };
}

function isFilledOtherwise(database: SimulatedDatabase, name: string): boolean {
  return (
    sourcesOf(database, name).length > 0 ||
    database.section.overlays.some((overlay) => overlay.name === 'autogroup')
  );
}

/** Why the member's stored `name` lacks the group, if it does. */
function causeOf(
  server: SimulatedServer,
  name: string,
  { group, attribute, member }: Membership,
): Hint | undefined {
  const reverse = server.schema.describe(name);
  const database = server.databaseOf(group.normalDn);
  if (!database || (reverse && holdsValue(member, reverse, group.normalDn, server.schema))) return undefined;
  if (isFilledOtherwise(database, name)) return undefined;
  const watchers = watchersOf(database).filter(({ memberOf }) => memberOf === reverse);
  const watcher = watchers.find(
    (each) => each.member === attribute && hasObjectClass(group, each.groupClass, server.schema),
  );
  const [first] = watchers;
  if (!first) {
    return hintAt(
      server,
      database.span,
      `Nothing fills ${name}: ${database.label} has no memberof overlay for it.`,
    );
  }
  if (!watcher) {
    const { overlay } = first.instance;
    const line = lastSetting(overlay, 'memberof-group-oc') ?? lastSetting(overlay, 'memberof-member-ad');
    const watched = listed(watchers.map((each) => `${each.member.name} of ${each.groupClass.name}`));
    const kind = findAttribute(group, server.schema.builtIn('structuralObjectClass'))?.values[0] ?? 'entry';
    const text = `The memberof overlay watches only ${watched}. ${group.dn} is a ${String(kind)} that lists its members in ${attribute.name}, so they get no ${name}.`;
    return hintAt(server, line?.directive.span ?? overlay.span, text);
  }
  const { span } = watcher.instance.overlay;
  if (server.databaseOf(member.normalDn) !== database)
    return hintAt(
      server,
      span,
      `The memberof overlay writes only to the database of ${group.dn}, and ${member.dn} is in another.`,
    );
  if (server.dataset.omits(watcher.memberOf.type)) return seedHint(watcher);
  const lack = `${group.dn} lists ${member.dn}, which lacks that ${name}`;
  const hidden = whyHiddenFromSnapshot(server, member, watcher.memberOf);
  if (hidden) return hintAt(server, span, `${lack} in the dataset. ${hidden.reason}`);
  const cause =
    'The overlay writes it only when a member is added to a group, if the member exists by then, and never for slapadd.';
  const advice = mayLackValues(server, member)
    ? 'But a rule may also have hidden it from the search that made the dataset, so look on the server first.'
    : 'Remove the member and add it again.';
  return hintAt(server, span, `${lack}. ${cause} ${advice}`);
}

/** The causes that lie with the memberof overlay, and those that lie with dynlist. */
function causesOf(
  operation: Operation,
  name: string,
  membership: Membership,
  use: 'search' | 'read',
): Hint[] {
  const { server } = operation;
  const { group, member, url } = membership;
  const reverse = server.schema.describe(name);
  if (reverse && holdsValue(member, reverse, group.normalDn, server.schema)) return [];
  const database = server.databaseOf(member.normalDn);
  const isLeftToMemberof = !url && watchersOf(database).length > 0 && sourcesOf(database, name).length === 0;
  return [
    url ? undefined : causeOf(server, name, membership),
    isLeftToMemberof ? undefined : dynlistCause(operation, name, membership, use),
  ].filter((cause) => !!cause);
}

function listingsOf(server: SimulatedServer, member: Entry): Membership[] {
  return memberAttributes(server).flatMap((attribute) =>
    server.dataset
      .withValue(attribute, member.normalDn)
      .filter((group) => holdsValue(group, attribute, member.normalDn, server.schema))
      .map((group) => ({ group, attribute, member })),
  );
}

function groupByLoginName({ schema, dataset }: SimulatedServer, member: Entry): Entry | undefined {
  const [uid, memberUid] = ['uid', 'memberUid'].map((name) => schema.describe(name));
  const [login] = (uid && findAttribute(member, uid)?.values) ?? [];
  if (!memberUid || login === undefined) return undefined;
  return dataset
    .withValue(memberUid, login)
    .find((group) => findAttribute(group, memberUid)?.values.includes(login));
}

function hintOnLoginNames(group: Entry, name: string): Hint {
  return {
    text: `${group.dn} lists login names in memberUid. ${name} can only follow groups that list DNs.`,
  };
}

/** `(memberOf=GROUP)` finds nothing. */
function hintsOnGroup(operation: Operation, name: string, value: string): Hint[] {
  const { server } = operation;
  const dn = normalizeDn(value, server.schema);
  if (!dn.ok) return [{ text: `${name} holds whole DNs of groups, and "${value}" is none.` }];
  const group = server.dataset.get(dn.value);
  if (!group) return server.lookUp(dn.value) ? [] : [{ text: `There is no group ${value}.` }];
  const listings = memberAttributes(server).flatMap((attribute) => {
    const held = findAttribute(group, attribute);
    const members = (held ? normalValues(held, server.schema) : []).slice(
      0,
      MAX_ENTRIES_EXPLAINED,
    ) as NormalDn[];
    return members
      .flatMap((each) => server.dataset.get(each) ?? [])
      .map((member) => ({ group, attribute, member }));
  });
  if (listings.length === 0 && group.attributes.some(({ description }) => description.name === 'memberUid'))
    return [hintOnLoginNames(group, name)];
  const causes = [...listings, ...dynamicMemberOf(server, group)]
    .map((listing) => causesOf(operation, name, listing, 'search'))
    .find((each) => each.length > 0);
  return causes ?? hintOnAccess(operation, name, listings[0]?.member, 'search');
}

function hintOnAccess(
  operation: Operation,
  name: string,
  entry: Entry | undefined,
  level: 'search' | 'read',
): Hint[] {
  const { server } = operation;
  const attribute = server.schema.describe(name);
  if (!entry || !attribute || !findAttribute(entry, attribute)) return [];
  const database = server.accessDatabaseOf(entry.normalDn);
  const decision = operation.untraced().decide({ database, entry, attribute, level });
  if (decision.allows(level) !== false) return [];
  return [hintAt(server, decision.span, `${entry.dn} has ${name}, but the requester may not ${level} it.`)];
}

/** The one entry that was asked about is in no group that counts. */
function hintOnUnlisted({ server }: Operation, name: string, found: FoundEntry): Hint[] {
  const dn = normalizeDn(found.dn, server.schema);
  const member = dn.ok ? server.dataset.get(dn.value) : undefined;
  const database = member && server.databaseOf(member.normalDn);
  const reverse = server.schema.describe(name);
  if (!database || Object.hasOwn(found.attributes, name) || (reverse && findAttribute(member, reverse)))
    return [];
  if (listingsOf(server, member).length > 0 || dynamicGroupsOf(server, member).length > 0) return [];
  const byLogin = groupByLoginName(server, member);
  if (byLogin) return [hintOnLoginNames(byLogin, name)];
  if (server.dataset.isPartial)
    return [{ text: `No group of the dataset lists ${member.dn}, but the dataset was cut short.` }];
  if (sourcesOf(database, name).length > 0)
    return [{ text: `No group of the dataset lists ${member.dn}, or describes it by a URL.` }];
  if (isFilledOtherwise(database, name)) return [];
  const attributes = listed(memberAttributes(server).map((each) => each.name));
  const isWatched = watchersOf(database).some(({ memberOf }) => memberOf === reverse);
  const more = isWatched
    ? 'If it should be in one, see how that group spells the DN.'
    : `Nothing would fill ${name} either: ${database.label} has no memberof overlay for it.`;
  return [{ text: `${member.dn} is in no group of the dataset, going by ${attributes}. ${more}` }];
}

/** An entry comes without some or all of its memberOf. */
function hintsOnEntry(operation: Operation, name: string, found: FoundEntry): Hint[] {
  const { server } = operation;
  const dn = normalizeDn(found.dn, server.schema);
  const member = dn.ok ? server.dataset.get(dn.value) : undefined;
  if (!member) return [];
  const shown = new Set(found.attributes[name]?.map((value) => String(value).toLowerCase()));
  const causes = [...listingsOf(server, member), ...dynamicGroupsOf(server, member)]
    .filter(({ group }) => !shown.has(group.dn.toLowerCase()) && !shown.has(group.normalDn))
    .flatMap((listing) => causesOf(operation, name, listing, 'read'));
  const hidden = Object.hasOwn(found.attributes, name) ? [] : hintOnAccess(operation, name, member, 'read');
  return [...hidden, ...causes];
}

/** dynlist computes an operational attribute only for a search that names it, and tests it only for a given group. */
function hintsOnAsking(
  { server }: Operation,
  { filter, attributes }: AskedSearch,
  found: readonly FoundEntry[],
): Hint[] {
  const [source] = server.databases.flatMap((database) => sourcesOf(database, 'memberOf'));
  if (!source) return [];
  const tests = filterItems(filter).filter(({ attribute = '' }) => /^memberof$/i.test(attribute));
  const at = (text: string): Hint[] => [hintAt(server, source.line.span, text)];
  if (found.length === 0 && tests.some(({ kind }) => kind !== 'equality'))
    return at(
      'In a filter, dynlist knows memberOf only as a test for one group, such as (memberOf=cn=staff,…).',
    );
  const wantsAll = attributes.every((name) => name === '*');
  return wantsAll && found.length > 0 && (tests.length > 0 || found.length === 1)
    ? at(
        'memberOf is operational, so dynlist computes it only for a search that asks for it by name, or for +.',
      )
    : [];
}

export interface AskedSearch {
  readonly filter: Filter;
  readonly attributes: readonly string[];
}

/** `found` is empty if the search was undetermined. */
export function memberOfHints(
  operation: Operation,
  { filter, attributes }: AskedSearch,
  found: readonly FoundEntry[],
): Hint[] {
  const { server } = operation;
  const reverseName = (given = ''): string[] => {
    const name = server.schema.describe(given)?.name ?? (/^memberof$/i.test(given) ? 'memberOf' : '');
    const isReverse =
      name === 'memberOf' ||
      server.databases.some(
        (each) =>
          watchersOf(each).some(({ memberOf }) => memberOf.name === name) || sourcesOf(each, name).length > 0,
      );
    return isReverse ? [name] : [];
  };
  const inFilter =
    found.length > 0
      ? []
      : filterItems(filter).flatMap((item) =>
          item.kind === 'equality'
            ? reverseName(item.attribute).flatMap((name) => hintsOnGroup(operation, name, String(item.value)))
            : [],
        );
  const inResult = attributes
    .flatMap(reverseName)
    .flatMap((name) =>
      found.slice(0, MAX_ENTRIES_EXPLAINED).flatMap((entry) => hintsOnEntry(operation, name, entry)),
    );
  const [only, second] = found;
  const ofOnly =
    only && !second
      ? attributes.flatMap(reverseName).flatMap((name) => hintOnUnlisted(operation, name, only))
      : [];
  const hints = [
    ...new Map(
      [...inFilter, ...inResult, ...ofOnly, ...hintsOnAsking(operation, { filter, attributes }, found)].map(
        (hint) => [hint.text, hint],
      ),
    ).values(),
  ];
  const more = hints.length - MAX_HINTS;
  return more > 0
    ? [
        ...hints.slice(0, MAX_HINTS),
        { text: `There ${more === 1 ? 'is' : 'are'} ${countOf(more, 'more such cause')}.` },
      ]
    : hints;
}
