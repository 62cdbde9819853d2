// A client's change: the checks on the request itself, then the overlays, then the database.
import { parseDn } from '@/lib/ldap/dn/dn';
import type { NormalDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import { throughServer } from '../../overlays/stack';
import type { SimulatedDatabase } from '../../simulated-server';
import { parseRequestDn } from '../naming';
import type { Operation, OperationResult } from '../operation';
import { RESULT } from '../result-codes';
import { addToDatabase, deleteFromDatabase, modifyInDatabase } from './database-writes';
import { type AttributeChange, readModification, refuseBySchema } from './modifications';
import { checkWritable, databaseToChange, refuseBuiltInEntry } from './preconditions';
import { rename } from './rename';

type ChangeOf<K extends Change['kind']> = Extract<Change, { kind: K }>;

function writableDatabase(
  operation: Operation,
  dn: NormalDn,
  changes?: readonly AttributeChange[],
): SimulatedDatabase {
  const database = databaseToChange(operation, dn);
  checkWritable(operation, database, changes);
  return database;
}

function refuseRepeatedAttribute(operation: Operation, attributes: readonly AttributeChange[]): void {
  attributes.forEach(({ description }, at) => {
    for (let before = 0; before < at; before++) {
      if (attributes[before]?.description !== description) continue;
      const reason = `${description.name} is given under two of its names.`;
      refuseBySchema(operation, RESULT.attributeOrValueExists, reason, { attribute: description.name });
    }
  });
}

/** The checks on the request alone. */
export function readNewEntry(
  operation: Operation,
  change: ChangeOf<'add'>,
): Entry & { attributes: AttributeChange[] } {
  const { pretty, normal: dn } = parseRequestDn(operation, change.dn);
  if (change.attributes.length === 0)
    refuseBySchema(operation, RESULT.protocolError, 'The new entry has no attributes.');
  refuseBuiltInEntry(operation, dn, RESULT.entryAlreadyExists);
  const attributes = change.attributes.map((attribute) => readModification(operation, attribute, 'add'));
  return { dn: pretty, normalDn: dn, attributes };
}

function add(operation: Operation, change: ChangeOf<'add'>): void {
  const entry = readNewEntry(operation, change);
  const { normalDn: dn, attributes } = entry;
  const admit = (): SimulatedDatabase => {
    const database = writableDatabase(operation, dn, attributes);
    refuseRepeatedAttribute(operation, attributes);
    return database;
  };
  throughServer('add', operation, { entry, given: entry }, admit, addToDatabase);
}

function remove(operation: Operation, change: ChangeOf<'delete'>): void {
  const dn = parseRequestDn(operation, change.dn);
  throughServer(
    'delete',
    operation,
    { dn },
    () => writableDatabase(operation, dn.normal),
    deleteFromDatabase,
  );
}

function modify(operation: Operation, change: ChangeOf<'modify'>): void {
  const dn = parseRequestDn(operation, change.dn);
  if (
    change.modifications.some(({ operation: kind, values }) => kind === 'increment' && values.length !== 1)
  ) {
    refuseBySchema(operation, RESULT.protocolError, 'increment takes exactly one value.');
  }
  const changes = change.modifications.map((modification) =>
    readModification(operation, modification, modification.operation),
  );
  const admit = (): SimulatedDatabase => writableDatabase(operation, dn.normal, changes);
  throughServer('modify', operation, { dn, changes }, admit, modifyInDatabase);
}

/** The entry and the attributes that a request names itself. */
export interface ChangeSubject {
  readonly dn: string;
  readonly attributes: readonly string[];
}

export function subjectOf(change: Change): ChangeSubject {
  const { dn } = change;
  if (change.kind === 'modify')
    return { dn, attributes: change.modifications.map(({ attribute }) => attribute) };
  if (change.kind !== 'add') return { dn, attributes: [] };
  const parsed = parseDn(dn);
  const naming = parsed.ok ? (parsed.value[0] ?? []).map(({ type }) => type) : [];
  return { dn, attributes: [...naming, ...change.attributes.map(({ attribute }) => attribute)] };
}

export function makeChange(operation: Operation, change: Change): OperationResult {
  if (change.kind === 'add') add(operation, change);
  else if (change.kind === 'delete') remove(operation, change);
  else if (change.kind === 'modify') modify(operation, change);
  else rename(operation, change);
  operation.context.effects.runDeferred();
  return { result: RESULT.success, reason: 'Every check passes.' };
}
