// The reads and writes that overlays make by themselves.
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, createAttribute, findAttribute, normalValues } from '@/lib/ldap/entry';
import type { AttributeDescription } from '@/lib/ldap/schema/types';
import type { Value } from '@/lib/ldap/value';
import { ValueCheckState } from '../access/value-check-state';
import type { Operation, OperationEnded } from '../operations/operation';
import { modifyInDatabase } from '../operations/write/database-writes';
import type { AttributeChange } from '../operations/write/modifications';
import type { SimulatedDatabase } from '../simulated-server';
import type { ModifyRequest, RequestHooks } from './hooks';
import { throughOverlays } from './stack';

/** An entry of a database or of one that is glued under it, as stored and without any access check. */
export function entryIn(operation: Operation, database: SimulatedDatabase, dn: NormalDn): Entry | undefined {
  const { server } = operation;
  const holder = server.databaseOf(dn);
  const isReached = holder === database || (holder?.isSubordinate && server.superiorOf(dn) === database);
  return isReached ? operation.lookUp(dn) : undefined;
}

/** The normal values of an attribute that the requester may read, from any database. */
export function readableValues(operation: Operation, dn: NormalDn, attribute: AttributeDescription): Value[] {
  const { server } = operation;
  const entry = operation.lookUp(dn);
  const held = entry && findAttribute(entry, attribute);
  if (!held) return [];
  const database = server.accessDatabaseOf(dn);
  const check = { database, entry, attribute, level: 'read', run: new ValueCheckState(database) } as const;
  if (!operation.hasAccess(check)) return [];
  return normalValues(held, server.schema).filter((value) => operation.hasAccess({ ...check, value }));
}

export function changeOf(
  operation: AttributeChange['operation'],
  description: AttributeDescription,
  values: readonly Value[] = [],
): AttributeChange {
  return { ...createAttribute(description, values), operation };
}

/** A change that slapd adds by itself, and so checks no access for. */
export function ownChange(...change: Parameters<typeof changeOf>): AttributeChange {
  return { ...changeOf(...change), isInternal: true };
}

/** Modifies an entry as the database's rootdn. Nobody hears of a refusal, which is returned. */
export function modifyAsRoot(
  operation: Operation,
  database: SimulatedDatabase,
  request: ModifyRequest,
  overlays: readonly RequestHooks[] = database.overlays.all,
): OperationEnded | undefined {
  const root = operation.asRootOf(database);
  return root.attempt(() =>
    throughOverlays(overlays, 'modify', root, request, (passed) => modifyInDatabase(root, database, passed)),
  );
}
