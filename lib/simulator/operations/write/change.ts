import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { type NormalDn, ROOT_DN, parentDn } from '@/lib/ldap/dn/normal-dn';
import { type Entry, createAttribute, objectClassesOf } from '@/lib/ldap/entry';
import { structuralClassOf, withNamingValues } from '@/lib/ldap/entry-schema';
import type { Change } from '@/lib/ldap/ldif/change';
import { requireModelled } from '../../overlays/unmodelled';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { hasSubordinates } from '../computed';
import { isOfClass, noSuchEntry, parseRequestDn, sendReferral, sendDefaultReferral } from '../naming';
import type { Operation, OperationResult } from '../operation';
import { RESULT } from '../result-codes';
import {
  checkStructure,
  requireWriteAccess,
  readModification,
  refuseBySchema,
  tryModifications,
} from './modifications';
import { TREE_ROOT, checkWritable, isReplicator, databaseToChange } from './preconditions';
import { rename } from './rename';

type ChangeOf<K extends Change['kind']> = Extract<Change, { kind: K }>;

/** The entry as access rules see it: slapd has by then added its class and its author. */
function withOperationalAttributes({ server: { schema }, requester }: Operation, entry: Entry): Entry {
  const operational = {
    structuralObjectClass: structuralClassOf(objectClassesOf(entry, schema))?.name ?? 'top',
    creatorsName: requester.dn,
    modifiersName: requester.dn,
  };
  const added = Object.entries(operational).map(([name, value]) =>
    createAttribute(schema.builtIn(name), [value]),
  );
  return { ...entry, attributes: [...entry.attributes, ...added] };
}

function parentForAdd(operation: Operation, database: SimulatedDatabase, dn: NormalDn): Entry {
  const isTop = database.suffixes.includes(dn) || parentDn(dn) === ROOT_DN;
  const existing = isTop ? operation.server.dataset.get(dn) : operation.lookUp(dn);
  if (existing)
    operation.refuse(RESULT.entryAlreadyExists, database.span, 'entry', `${existing.dn} already exists.`);
  return isTop
    ? TREE_ROOT
    : (operation.lookUp(parentDn(dn)) ?? noSuchEntry(operation, database, parentDn(dn)));
}

function add(operation: Operation, change: ChangeOf<'add'>): void {
  const { pretty, normal: dn } = parseRequestDn(operation, change.dn);
  if (change.attributes.length === 0)
    refuseBySchema(operation, RESULT.protocolError, 'The new entry has no attributes.');
  const attributes = change.attributes.map((attribute) =>
    readModification(operation, { ...attribute, operation: 'add' }),
  );
  const database = databaseToChange(operation, dn, RESULT.entryAlreadyExists);
  checkWritable(operation, database, attributes);
  if (new Set(attributes.map(({ description }) => description)).size < attributes.length) {
    refuseBySchema(operation, RESULT.attributeOrValueExists, 'An attribute is given under two of its names.');
  }
  const named = withNamingValues({ dn: pretty, normalDn: dn, attributes }, operation.server.schema);
  requireModelled(operation, database, () => ({
    entries: [named],
    types: named.attributes.map(({ description }) => description.type),
  }));
  checkStructure(operation, named);

  const parent = parentForAdd(operation, database, dn);
  operation.requireAccess({ database, entry: parent, attribute: 'children', level: 'add' });
  if (isOfClass(operation, parent, 'subentry'))
    refuseBySchema(operation, RESULT.objectClassViolation, 'A subentry can have no children.');
  if (isOfClass(operation, parent, 'alias'))
    refuseBySchema(operation, RESULT.aliasProblem, 'An alias can have no children.');
  if (isOfClass(operation, parent, 'referral'))
    sendReferral(operation, database, database.span, `${parent.dn} refers to another server.`);
  const entry = withOperationalAttributes(operation, named);
  operation.requireAccess({ database, entry, attribute: 'entry', level: 'add' });
  if (database.isOn('add_content_acl')) requireWriteAccess(operation, database, entry, attributes);
}

function refuseTopOfOldMdb(operation: Operation, database: SimulatedDatabase, dn: NormalDn): void {
  const { release } = operation.server.config;
  if (database.definition?.type !== 'mdb' || hasBehaviour(release, 'mdbDeletesSuffix')) return;
  if (!database.suffixes.includes(dn)) return;
  const reason = `In OpenLDAP ${release}, mdb cannot delete its top entry: it finds no parent for it.`;
  sendDefaultReferral(operation, reason);
  operation.refuse(RESULT.noSuchObject, database.lineOf('suffix'), 'suffix', reason);
}

function remove(operation: Operation, change: ChangeOf<'delete'>): void {
  const { server, requester } = operation;
  const dn = parseRequestDn(operation, change.dn).normal;
  const database = databaseToChange(operation, dn);
  checkWritable(operation, database);
  requireModelled(operation, database, () => ({ entries: server.dataset.walk(dn, 'base'), types: [] }));
  refuseTopOfOldMdb(operation, database, dn);
  const entry = operation.lookUp(dn);
  if (!entry || isOfClass(operation, entry, 'glue')) noSuchEntry(operation, database, dn);

  if (!database.suffixes.includes(dn) && parentDn(dn) !== ROOT_DN) {
    const parent = operation.lookUp(parentDn(dn)) ?? noSuchEntry(operation, database, parentDn(dn));
    operation.requireAccess({ database, entry: parent, attribute: 'children', level: 'delete' });
  } else if (database.suffixes.includes(ROOT_DN) || isReplicator(operation, database)) {
    operation.requireAccess({ database, entry: TREE_ROOT, attribute: 'children', level: 'delete' });
  } else if (requester.dn !== database.rootDn) {
    operation.refuse(
      RESULT.insufficientAccessRights,
      database.lineOf('suffix'),
      'suffix',
      "Only the rootdn can delete a database's top entry.",
    );
  }
  operation.requireAccess({ database, entry, attribute: 'entry', level: 'delete' });
  if (isOfClass(operation, entry, 'referral'))
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
  if (hasSubordinates(server, entry))
    operation.refuse(RESULT.notAllowedOnNonLeaf, database.span, 'children', 'The entry has children.');
  if (server.dataset.isPartial)
    operation.requireKnown(new Unknown('The dataset was cut short, so the entry may have children.'));
}

function modify(operation: Operation, change: ChangeOf<'modify'>): void {
  const dn = parseRequestDn(operation, change.dn).normal;
  if (
    change.modifications.some(({ operation: kind, values }) => kind === 'increment' && values.length !== 1)
  ) {
    refuseBySchema(operation, RESULT.protocolError, 'increment takes exactly one value.');
  }
  const changes = change.modifications.map((modification) => readModification(operation, modification));
  const database = databaseToChange(operation, dn);
  checkWritable(operation, database, changes);
  requireModelled(operation, database, () => ({
    entries: operation.server.dataset.walk(dn, 'base'),
    types: changes.map(({ description }) => description.type),
  }));
  const entry = operation.lookUp(dn);
  if (!entry || isOfClass(operation, entry, 'glue')) noSuchEntry(operation, database, dn);
  if (isOfClass(operation, entry, 'referral'))
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
  requireWriteAccess(operation, database, entry, changes);
  tryModifications(operation, entry, changes);
}

/** Tries one change. The dataset stays as it is. */
export function tryChange(operation: Operation, change: Change): OperationResult {
  if (change.kind === 'add') add(operation, change);
  else if (change.kind === 'delete') remove(operation, change);
  else if (change.kind === 'modify') modify(operation, change);
  else rename(operation, change);
  return { result: RESULT.success, reason: 'Every check passes.' };
}
