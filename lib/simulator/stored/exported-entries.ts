// The entries of an export, from which computed values are taken out as far as the export bears them out.
import { valueAt } from '@/lib/base/memo';
import { settingsOf } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN, inScope } from '@/lib/ldap/dn/normal-dn';
import {
  type Entry,
  findAttribute,
  hasObjectClass,
  normalValues,
  withAttribute,
  holdsValue,
} from '@/lib/ldap/entry';
import { requiresAttribute } from '@/lib/ldap/entry-schema';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import { type Value, toByteString } from '@/lib/ldap/value';
import { requesterOf } from '../access/request';
import { Operation } from '../operations/operation';
import { isAboveGlue } from '../overlays/groups/group-context';
import type { OverlayInstance } from '../overlays/hooks';
import { type Watcher, watchersOf } from '../overlays/memberof-hints';
import type { SimulatedDatabase, SimulatedServer } from '../simulated-server';

/** The values that an overlay gives an entry, as byte strings of their normal forms. */
export interface Expected {
  readonly entry: Entry;
  readonly attribute: AttributeDescription;
  readonly keys: ReadonlySet<string>;
}

export class ExportedEntries {
  readonly found = new Map<NormalDn, Map<string, readonly Value[]>>();
  private readonly reduced = new Map<NormalDn, Entry>();
  private readonly watchers = new Map<SimulatedDatabase | undefined, Watcher[]>();
  /** May read everything. */
  readonly root: Operation;

  constructor(readonly server: SimulatedServer) {
    const requester = { ...requesterOf(ROOT_DN), operation: 'search', isPrivileged: true };
    this.root = new Operation(server, requester, undefined);
  }

  entriesUnder(instance: OverlayInstance): Entry[] {
    const { server } = this;
    const { database } = instance;
    const reachesSubordinates = isAboveGlue(instance);
    return server.dataset.entries.filter(
      ({ normalDn }) =>
        !database.definition ||
        server.databaseOf(normalDn) === database ||
        (reachesSubordinates && server.superiorOf(normalDn) === database),
    );
  }

  private current(dn: NormalDn): Entry | undefined {
    return this.reduced.get(dn) ?? this.server.dataset.get(dn);
  }

  private keysIn(entry: Entry | undefined, attribute: AttributeDescription): string[] {
    const held = entry && findAttribute(entry, attribute);
    return held ? normalValues(held, this.server.schema).map(toByteString) : [];
  }

  keysOf(dn: NormalDn, attribute: AttributeDescription): string[] {
    return this.keysIn(this.current(dn), attribute);
  }

  holds(dn: NormalDn, attribute: AttributeDescription, value: Value): boolean {
    const entry = this.current(dn);
    return !!entry && holdsValue(entry, attribute, value, this.server.schema);
  }

  expectedOf(entry: Entry, attribute: AttributeDescription, filled: Entry): Expected {
    return { entry, attribute, keys: new Set(this.keysIn(filled, attribute)) };
  }

  keep({ normalDn }: Entry, attribute: AttributeDescription, isStored: (at: number) => boolean): void {
    const entry = this.current(normalDn);
    const values = (entry && findAttribute(entry, attribute))?.values ?? [];
    const stored = values.filter((_, at) => isStored(at));
    if (!entry || stored.length === values.length) return;
    this.reduced.set(normalDn, withAttribute(entry, attribute, stored));
    valueAt(this.found, normalDn, () => new Map()).set(attribute.name, stored);
  }

  /** Whether the export shows the overlay at work. It does not if it predates the overlay, or came by ManageDsaIT. */
  private isBorneOut(expected: readonly Expected[]): boolean {
    let [present, missing] = [0, 0];
    for (const { entry, attribute, keys } of expected) {
      const held = new Set(this.keysIn(entry, attribute));
      for (const key of keys)
        if (held.has(key)) present++;
        else missing++;
    }
    // A search may have lacked the rights for some.
    return missing === 0 || (this.server.dataset.source === 'search' && present > missing);
  }

  private isWrittenByMemberof(entry: Entry, attribute: AttributeDescription, groupDn: Value): boolean {
    const { server } = this;
    const database = server.databaseOf(entry.normalDn);
    const watchers = valueAt(this.watchers, database, () => watchersOf(database)).filter(
      ({ memberOf }) => memberOf === attribute,
    );
    const group = watchers.length > 0 ? this.current(groupDn as NormalDn) : undefined;
    return watchers.some(
      ({ groupClass, member }) =>
        !!group &&
        hasObjectClass(group, groupClass, server.schema) &&
        this.holds(group.normalDn, member, entry.normalDn),
    );
  }

  /** Computed values come after the stored ones, unless valsort has mixed them. */
  takeOut(expected: readonly Expected[]): void {
    const { server } = this;
    const { schema } = server;
    if (!this.isBorneOut(expected)) return;
    for (const { entry, attribute, keys } of expected) {
      const held = findAttribute(this.current(entry.normalDn) ?? entry, attribute);
      if (!held) continue;
      const isStored = normalValues(held, schema).map(
        (value) => !keys.has(toByteString(value)) || this.isWrittenByMemberof(entry, attribute, value),
      );
      if (!isStored.includes(true) && requiresAttribute(entry, attribute.type, schema)) isStored[0] = true;
      const last = isStored.lastIndexOf(true);
      const isMixed = this.isSorted(entry, attribute);
      this.keep(entry, attribute, (at) => (isMixed ? !!isStored[at] : at <= last));
    }
  }

  private isSorted({ normalDn }: Entry, attribute: AttributeDescription): boolean {
    const { server } = this;
    return [server.frontend, server.databaseOf(normalDn)]
      .flatMap((database) => database?.section.overlays ?? [])
      .flatMap((overlay) => settingsOf(overlay, 'valsort-attr'))
      .some(({ value: rule }) => rule && rule.attribute === attribute && inScope(normalDn, rule.base, 'sub'));
  }
}
