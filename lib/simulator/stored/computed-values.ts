// Finds the values in an export that collect, dynlist and nestgroup added on the way out.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { isOn } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import { type Entry, findAttribute, hasObjectClass, normalValues, withAttribute } from '@/lib/ldap/entry';
import { allowsAttribute } from '@/lib/ldap/entry-schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Value, toByteString } from '@/lib/ldap/value';
import { orUndetermined } from '../operations/operation';
import { attributeSelectionOf } from '../operations/search/visible';
import { collectedAttributesOf } from '../overlays/collect';
import { ALWAYS } from '../overlays/groups/group-context';
import { GroupFinder, memberUrlsOf } from '../overlays/groups/group-finder';
import { GroupValues } from '../overlays/groups/group-values';
import { ListExpander } from '../overlays/groups/list-expansion';
import {
  type ListLine,
  copiesAttributes,
  isWithinRestriction,
  listLinesOf,
  listUrlsIn,
  shownAttribute,
} from '../overlays/groups/list-settings';
import { OverlayInstance } from '../overlays/hooks';
import { nestingSettingsOf } from '../overlays/nestgroup';
import type { SimulatedServer } from '../simulated-server';
import { type Expected, ExportedEntries } from './exported-entries';

export const COMPUTING_OVERLAYS: readonly string[] = ['collect', 'dynlist', 'nestgroup'];

/** For each entry and attribute name that has computed values: the other values, which are stored. */
export type ComputedValues = ReadonlyMap<NormalDn, ReadonlyMap<string, readonly Value[]>>;

/** A list's own, even where the entries that it finds have them too. */
const OWN_ATTRIBUTES = ['objectClass', 'dgIdentity', 'dgAuthz'];

/** collect appends an ancestor's values even where the entry has them, and even under ManageDsaIT. */
function takeOutCollected(exported: ExportedEntries, instance: OverlayInstance): void {
  const shared = collectedAttributesOf(instance.overlay).toReversed();
  for (const entry of exported.entriesUnder(instance))
    for (const { ancestor, attribute } of shared) {
      if (!inScope(entry.normalDn, ancestor, 'children')) continue;
      const held = exported.keysOf(entry.normalDn, attribute);
      const places = new Set(exported.keysOf(ancestor, attribute).map((key) => held.lastIndexOf(key)));
      if (!places.has(-1)) exported.keep(entry, attribute, (at) => !places.has(at));
    }
}

/** The members that a list's URLs may have found where the export does not reach. */
function membersOutside(
  { server }: ExportedEntries,
  line: ListLine,
  list: Entry,
  member: AttributeDescription,
): string[] {
  const held = copiesAttributes(line) ? undefined : findAttribute(list, member);
  const urls = memberUrlsOf(list, line, server).filter(({ base }) => !server.dataset.get(base));
  return ((held ? normalValues(held, server.schema) : []) as NormalDn[])
    .filter((dn) => urls.some(({ base, scope }) => inScope(dn, base, scope)) && !server.dataset.get(dn))
    .map(toByteString);
}

/** What a list gets when it starts with nothing but its URLs, classes and identity. */
function expectedInList(
  exported: ExportedEntries,
  expander: ListExpander,
  line: ListLine,
  list: Entry,
): Expected[] {
  const { root, server } = exported;
  const attributes = list.attributes.filter(({ description }) => OWN_ATTRIBUTES.includes(description.name));
  const urls = findAttribute(list, line.urlAttribute);
  const withinExport = (urls ? listUrlsIn(urls, server) : []).filter(({ base }) => server.dataset.get(base));
  const bare = withAttribute(
    { ...list, attributes },
    line.urlAttribute,
    withinExport.map(({ text }) => text),
  );
  const request = { selection: attributeSelectionOf(['*'], server.schema), filtered: new Set<never>() };
  const filled = orUndetermined(
    () => isWithinRestriction(root, line, list) && expander.expand(root, line, bare, request),
  );
  if (!filled) return [];
  const given = new Set([
    ...filled.attributes.map(({ description }) => description),
    ...line.members.map(shownAttribute),
  ]);
  return [...given]
    .filter((attribute) => !findAttribute(bare, attribute))
    .map((attribute) => {
      const { keys } = exported.expectedOf(list, attribute, filled);
      return {
        entry: list,
        attribute,
        keys: new Set([...keys, ...membersOutside(exported, line, list, attribute)]),
      };
    });
}

function takeOutListValues(
  exported: ExportedEntries,
  instance: OverlayInstance,
  lines: readonly ListLine[],
): void {
  const { dataset, schema } = exported.server;
  const expander = new ListExpander(instance, lines);
  for (const line of lines) {
    const lists = exported
      .entriesUnder(instance)
      .filter(
        (entry) => findAttribute(entry, line.urlAttribute) && hasObjectClass(entry, line.objectClass, schema),
      );
    if (dataset.source === 'search')
      exported.takeOut(lists.flatMap((list) => expectedInList(exported, expander, line, list)));
    // What a list's classes do not allow cannot be stored, wherever the export came from.
    for (const list of lists)
      for (const { description } of list.attributes) {
        const isGiven =
          copiesAttributes(line) || line.members.some((each) => shownAttribute(each) === description);
        if (isGiven && !allowsAttribute(list, description.type, schema))
          exported.keep(list, description, () => false);
      }
  }
}

/** A nested group's members follow a group's own. In a cycle, every group has them all, and nothing can be told. */
function takeOutNestedMembers(
  exported: ExportedEntries,
  instance: OverlayInstance,
  member: AttributeDescription,
  isGroup: (entry: Entry) => boolean,
): void {
  const { dataset, schema } = exported.server;
  const membersOf = (entry: Entry | undefined): readonly NormalDn[] => {
    const held = entry && findAttribute(entry, member);
    return held ? (normalValues(held, schema) as NormalDn[]) : [];
  };
  const expected: Expected[] = [];
  for (const entry of exported.entriesUnder(instance)) {
    const members = membersOf(entry);
    if (members.includes(entry.normalDn)) continue;
    const children = members.flatMap((dn) => dataset.get(dn) ?? []).filter(isGroup);
    // Only the entries that dynlist takes for groups are filled, but any entry is by nestgroup.
    if (children.length === 0 || (instance.overlay.name === 'dynlist' && !isGroup(entry))) continue;
    // A group in a cycle lists itself, but something led to the first of them.
    const firstInCycle = children.find((child) => membersOf(child).includes(child.normalDn))?.normalDn;
    const nested = children.flatMap(membersOf).filter((dn) => dn !== firstInCycle);
    expected.push({ entry, attribute: member, keys: new Set(nested.map(toByteString)) });
  }
  exported.takeOut(expected);
}

function takeOutMemberOf(
  exported: ExportedEntries,
  instance: OverlayInstance,
  lines: readonly ListLine[],
): void {
  const { root, server } = exported;
  const selection = attributeSelectionOf(['*', '+'], server.schema);
  const search = { base: ROOT_DN, scope: 'sub', filter: ALWAYS, selection } as const;
  const groups = orUndetermined(() => new GroupFinder(instance, lines).groupsFor(root, search, new Set()));
  if (!groups) return;
  const values = new GroupValues(root, instance, groups);
  for (const memberOf of new Set(
    lines.flatMap(({ members }) => members.flatMap((each) => each.memberOf ?? [])),
  )) {
    // Without a sign of a search, an ordinary attribute may as well be hand-written.
    if (server.dataset.source !== 'search' && !memberOf.type.operational) continue;
    const expected = exported.entriesUnder(instance).flatMap((entry) => {
      const [bare, group] = [withAttribute(entry, memberOf, []), groups.byDn.get(entry.normalDn)];
      const database = server.databaseOf(entry.normalDn) ?? instance.database;
      const filled = orUndetermined(() =>
        group ? values.withParents(bare, group) : values.withMemberOf(bare, database),
      );
      return filled && filled !== bare ? exported.expectedOf(entry, memberOf, filled) : [];
    });
    exported.takeOut(expected);
  }
}

/** nestgroup adds the groups that list another of an entry's groups. */
function takeOutParentGroups(
  exported: ExportedEntries,
  instance: OverlayInstance,
  member: AttributeDescription,
  memberOf: AttributeDescription,
  isGroup: (entry: Entry) => boolean,
): void {
  const { dataset, schema } = exported.server;
  const expected = exported.entriesUnder(instance).flatMap((entry) => {
    const held = findAttribute(entry, memberOf);
    const parents = (held ? normalValues(held, schema) : []).flatMap((dn) =>
      dataset
        .withValue(member, dn)
        .filter((group) => isGroup(group) && exported.holds(group.normalDn, member, dn)),
    );
    return parents.length > 0
      ? { entry, attribute: memberOf, keys: new Set(parents.map(({ normalDn }) => toByteString(normalDn))) }
      : [];
  });
  exported.takeOut(expected);
}

/** `server` holds the export. */
export function findComputedValues(server: SimulatedServer): ComputedValues {
  const { config, dataset, schema } = server;
  const exported = new ExportedEntries(server);
  const instancesOf = (name: string): OverlayInstance[] =>
    [server.frontend, ...server.databases].flatMap((database) =>
      database.section.overlays.flatMap((overlay) =>
        overlay.name === name ? new OverlayInstance(overlay, database) : [],
      ),
    );
  if (dataset.source !== 'unknown')
    for (const instance of instancesOf('collect')) takeOutCollected(exported, instance);
  if (dataset.source === 'search with ManageDsaIT') return exported.found;
  for (const instance of instancesOf('dynlist')) {
    const lines = listLinesOf(instance.overlay, schema);
    const knowsGroups =
      hasBehaviour(config.release, 'dynlistKnowsGroups') && !isOn(instance.overlay, 'dynlist-simple');
    for (const { members, objectClass } of knowsGroups && dataset.source === 'search' ? lines : [])
      for (const { member, memberOf, staticClass, isNested } of members) {
        const isGroup = (entry: Entry): boolean =>
          [objectClass, staticClass].some((each) => each && hasObjectClass(entry, each, schema));
        // dynlist nests only for a search that asks for memberOf.
        if (isNested && memberOf && !dataset.omits(memberOf.type))
          takeOutNestedMembers(exported, instance, member, isGroup);
      }
    takeOutListValues(exported, instance, lines);
    if (knowsGroups && instance.database.definition) takeOutMemberOf(exported, instance, lines);
  }
  for (const instance of dataset.source === 'search' ? instancesOf('nestgroup') : []) {
    const settings = nestingSettingsOf(instance.overlay, schema);
    if (!settings) continue;
    const { member, memberOf, bases, flags } = settings;
    const isGroup = ({ normalDn }: Entry): boolean => bases.some((base) => inScope(normalDn, base, 'sub'));
    if (flags.has('member-values')) takeOutNestedMembers(exported, instance, member, isGroup);
    if (flags.has('memberof-values')) takeOutParentGroups(exported, instance, member, memberOf, isGroup);
  }
  return exported.found;
}
