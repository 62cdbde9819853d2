// The memberof overlay: it writes a group's DN into the entries of its members.
import { countOf } from '@/lib/base/plural';
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { isOn, lastSetting } from '@/lib/config/model/settings';
import type { DnForms, NormalDn } from '@/lib/ldap/dn/normal-dn';
import {
  type Attribute,
  type Entry,
  attributesUnder,
  createAttribute,
  findAttribute,
  hasObjectClass,
  normalValues,
  withAttribute,
} from '@/lib/ldap/entry';
import type { Filter } from '@/lib/ldap/filter/filter';
import { type AttributeDescription, type ObjectClass, isSubtype } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import type { Operation } from '../operations/operation';
import { RESULT } from '../operations/result-codes';
import { searchInternally } from '../operations/search/internal-search';
import type { AttributeChange } from '../operations/write/modifications';
import type {
  AddRequest,
  DeleteRequest,
  ModifyRequest,
  Next,
  OverlayHooks,
  OverlayInstance,
  RenameRequest,
} from './hooks';
import { entryIn, modifyAsRoot, ownChange, readableValues } from './own-requests';
import { overlaysForWriting } from './stack';

export interface MemberOfSettings {
  readonly groupClass: ObjectClass;
  readonly member: AttributeDescription;
  readonly memberOf: AttributeDescription;
}

/** Undefined if the schema lacks a default, with which slapd does not start. */
export function memberOfSettings({ overlay, database }: OverlayInstance): MemberOfSettings | undefined {
  const { schema } = database.server;
  const groupClass = lastSetting(overlay, 'memberof-group-oc')?.value ?? schema.objectClass('groupOfNames');
  const member = lastSetting(overlay, 'memberof-member-ad')?.value ?? schema.describe('member');
  const memberOf = lastSetting(overlay, 'memberof-memberof-ad')?.value ?? schema.describe('memberOf');
  return groupClass && member && memberOf && { groupClass, member, memberOf };
}

/** The overlay's work on one request. */
class Memberships {
  private readonly root: Operation;

  constructor(
    private readonly operation: Operation,
    private readonly instance: OverlayInstance,
    private readonly settings: MemberOfSettings,
    /** The modifiersName of its writes, if any. */
    private readonly modifier: string,
  ) {
    this.root = operation.asRootOf(instance.database);
  }

  add(request: AddRequest, next: Next<'add'>): void {
    const { groupClass, member, memberOf } = this.settings;
    const { schema } = this.operation.server;
    let entry = isOn(this.instance.overlay, 'memberof-addcheck')
      ? this.withExistingGroups(request.entry)
      : request.entry;
    if (!hasObjectClass(entry, groupClass, schema)) return next({ ...request, entry });
    let { given } = request;
    for (const listed of attributesUnder(entry, member)) {
      const kept = this.withoutDangling(listed);
      entry = withAttribute(entry, listed.description, kept);
      given &&= withAttribute(given, listed.description, kept);
    }
    next({ entry, given });
    const members = attributesUnder(entry, member).flatMap((listed) => normalValues(listed, schema));
    const group = { pretty: entry.dn, normal: entry.normalDn };
    this.update(
      group,
      members.filter((dn) => dn !== group.normal),
      memberOf,
      { added: group },
    );
  }

  modify(request: ModifyRequest, next: Next<'modify'>): void {
    const { member, memberOf } = this.settings;
    const { dn } = request;
    const touchesMembers = request.changes.some(({ description }) => isSubtype(description, member));
    if (request.isByMemberOf || !touchesMembers || !this.asGroup(dn.normal)) return next(request);
    const changes = request.changes.flatMap((change): AttributeChange[] => {
      if (
        !isSubtype(change.description, member) ||
        change.operation === 'delete' ||
        change.values.length === 0
      )
        return [change];
      const values = this.withoutDangling(change);
      return values.length === 0 ? [] : [{ ...change, ...createAttribute(change.description, values) }];
    });
    const before = readableValues(this.root, dn.normal, member);
    next({ ...request, changes });
    for (const change of changes.filter(({ description }) => description === member)) {
      const values = normalValues(change, this.operation.server.schema);
      const removesSome = change.operation === 'delete' && values.length > 0;
      if (change.operation !== 'add')
        this.update(dn, removesSome ? values : before, memberOf, { removed: dn });
      if (change.operation !== 'delete') this.update(dn, values, memberOf, { added: dn });
    }
  }

  delete(request: DeleteRequest, next: Next<'delete'>): void {
    const { member, memberOf } = this.settings;
    const { dn } = request;
    const members = this.valuesIn(this.asGroup(dn.normal), member);
    const asMember = this.followsMembers()
      ? this.found(dn.normal, { kind: 'present', attribute: memberOf.name }, memberOf)
      : undefined;
    next(request);
    this.update(dn, members, memberOf, { removed: dn });
    this.update(dn, this.valuesIn(asMember, memberOf), member, { removed: dn });
  }

  /** Here slapd reads both attributes with the rights of whoever renames. */
  rename(request: RenameRequest, next: Next<'rename'>): void {
    const { groupClass, member, memberOf } = this.settings;
    const { dn, newDn } = request;
    next(request);
    const { dataset, schema } = this.operation.server;
    const entry = dataset.get(newDn.normal);
    if (!entry || dn.normal === newDn.normal) return;
    const follow = (listed: AttributeDescription, reverse: AttributeDescription): void => {
      const readable = readableValues(this.operation.untraced(), newDn.normal, listed);
      if (readable.length < this.valuesIn(dataset.get(newDn.normal), listed).length)
        this.instance.explain(
          this.operation,
          'info',
          `Whoever renames cannot read all of ${listed.name}, so ${reverse.name} keeps the old DN in those entries.`,
        );
      this.update(dn, readable, reverse, { added: newDn, removed: dn });
    };
    if (hasObjectClass(entry, groupClass, schema)) follow(member, memberOf);
    if (this.followsMembers()) follow(memberOf, member);
  }

  private followsMembers(): boolean {
    const { memberOf } = this.settings;
    if (!isOn(this.instance.overlay, 'memberof-refint')) return false;
    if (this.operation.server.dataset.omits(memberOf.type))
      this.operation.assumptions.add(
        `The dataset has no ${memberOf.name}, by which the memberof overlay finds an entry's groups, so it changes none. Load the dataset as a seed (--seed) to get them.`,
      );
    return true;
  }

  private found(base: NormalDn, filter: Filter, wanted: AttributeDescription): Entry | undefined {
    const { server } = this.operation;
    // An attribute that the dataset omits would leave the whole change undetermined.
    if (server.dataset.omits(wanted.type)) return server.dataset.get(base);
    const search = { base, scope: 'base', filter, attributes: [wanted.name] } as const;
    return searchInternally(this.root, this.instance.database, search).entries[0];
  }

  private asGroup(dn: NormalDn): Entry | undefined {
    const { groupClass, member } = this.settings;
    return this.found(dn, { kind: 'equality', attribute: 'objectClass', value: groupClass.name }, member);
  }

  private valuesIn(entry: Entry | undefined, description: AttributeDescription): readonly Value[] {
    const attribute = entry && findAttribute(entry, description);
    return attribute ? normalValues(attribute, this.operation.server.schema) : [];
  }

  /** Any entry that lists the new one counts, whatever its class. */
  private withExistingGroups(entry: Entry): Entry {
    const { member, memberOf } = this.settings;
    const { overlay, database } = this.instance;
    const [base] = database.suffixes;
    if (base === undefined) return entry;
    const filter = { kind: 'equality', attribute: member.name, value: entry.normalDn } as const;
    const { entries } = searchInternally(this.root, database, {
      base,
      scope: 'sub',
      filter,
      managesDsaIt: true,
    });
    const held = this.valuesIn(entry, memberOf);
    const groups = entries.filter(({ normalDn }) => !held.includes(normalDn)).map(({ dn }) => dn);
    if (groups.length === 0) return entry;
    const reason = `${countOf(groups.length, 'group lists', 'groups list')} the entry already, so it gets ${memberOf.name}.`;
    this.instance.explain(
      this.operation,
      'info',
      reason,
      lastSetting(overlay, 'memberof-addcheck')?.directive.span,
    );
    return withAttribute(entry, memberOf, [...(findAttribute(entry, memberOf)?.values ?? []), ...groups]);
  }

  /** The requester's own DN passes, with or without an entry. */
  private withoutDangling(listed: Attribute): readonly Value[] {
    const { operation, instance } = this;
    const setting = lastSetting(instance.overlay, 'memberof-dangling');
    if (!setting || setting.value === 'ignore') return listed.values;
    const members = normalValues(listed, operation.server.schema) as NormalDn[];
    return listed.values.filter((value, at) => {
      const dn = members[at];
      if (dn === undefined || dn === operation.requester.dn || entryIn(operation, instance.database, dn))
        return true;
      const fault = `${listed.description.name} names ${String(value)}, which is no entry of this database`;
      const result =
        lastSetting(instance.overlay, 'memberof-dangling-error')?.value ?? RESULT.constraintViolation;
      if (setting.value === 'error') instance.refuse(operation, result, `${fault}.`, setting.directive.span);
      instance.explain(operation, 'info', `${fault}, so it is dropped.`, setting.directive.span);
      return false;
    });
  }

  /** These writes go straight to the database of the request's entry, past all overlays. */
  private update(
    { normal }: DnForms,
    targets: readonly Value[],
    attribute: AttributeDescription,
    { added, removed }: { added?: DnForms; removed?: DnForms },
  ): void {
    const { operation, instance } = this;
    const { server } = operation;
    const own = server.databaseOf(normal) ?? instance.database;
    const isDirect = !added || !removed || hasBehaviour(server.config.release, 'memberofRenamesDirectly');
    const stamp = this.modifier
      ? [ownChange('replace', server.schema.builtIn('modifiersName'), [this.modifier])]
      : [];
    const write = (dn: NormalDn, kind: 'add' | 'delete', value: DnForms | undefined): boolean => {
      if (!value) return false;
      const database = (!isDirect && server.superiorOf(dn) === own && server.databaseOf(dn)) || own;
      const changes = [ownChange(kind, attribute, [value.pretty]), ...stamp];
      const request = { dn: { pretty: dn, normal: dn }, changes, skipsStamps: true, isByMemberOf: true };
      return !modifyAsRoot(operation, database, request, isDirect ? [] : overlaysForWriting(database));
    };
    const written = (targets as NormalDn[]).filter((dn) =>
      [write(dn, 'add', added), write(dn, 'delete', removed)].includes(true),
    );
    if (targets.length === 0) return;
    const action =
      added && removed ? 'renames the value in' : added ? 'adds a value to' : 'removes a value from';
    const missed = targets.length - written.length;
    const rest =
      missed > 0
        ? ` It cannot for ${missed} more: a missing entry or value, another database, or the schema prevents it.`
        : '';
    instance.explain(
      operation,
      'info',
      `It ${action} ${attribute.name} of ${countOf(written.length, 'entry', 'entries')}.${rest}`,
    );
  }
}

export function memberof(instance: OverlayInstance): OverlayHooks {
  const settings = memberOfSettings(instance);
  if (!settings) return {};
  const { database, overlay } = instance;
  const modifier = database.dnAsWritten('memberof-dn', database.dnAsWritten('rootdn', ''), overlay);
  const of = (operation: Operation): Memberships => new Memberships(operation, instance, settings, modifier);
  return {
    add: (operation, request, next) => of(operation).add(request, next),
    modify: (operation, request, next) => of(operation).modify(request, next),
    rename: (operation, request, next) => of(operation).rename(request, next),
    delete: (operation, request, next) => of(operation).delete(request, next),
  };
}
