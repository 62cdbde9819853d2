// What a database does with an add, a modify or a delete, once the overlays have passed it on.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { type NormalDn, ROOT_DN, childDn, leadingRdn, parentDn } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import { withNamingValues } from '@/lib/ldap/entry-schema';
import type { AddRequest, DeleteRequest, ModifyRequest } from '../../overlays/hooks';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { requireStoringBackend } from '../backends';
import { checkBuiltInAdd, checkBuiltInModify, refuseInMonitor } from '../built-in/writes';
import { hasSubordinates } from '../computed';
import { isOfClass, noSuchEntry, sendDefaultReferral, sendReferral } from '../naming';
import type { Operation } from '../operation';
import { RESULT } from '../result-codes';
import { applyModifications, refuseBySchema, requireWriteAccess } from './modifications';
import { checkStructure } from './structure';
import { TREE_ROOT, isReplicator } from './preconditions';
import { stampedAsModified, stampedAsNew } from './stamps';

function parentForAdd(operation: Operation, database: SimulatedDatabase, dn: NormalDn): Entry {
  const above = parentDn(dn);
  const isTop = database.suffixes.includes(dn) || above === ROOT_DN;
  const existing = isTop ? operation.server.dataset.get(dn) : operation.lookUp(dn);
  if (existing)
    operation.refuse(RESULT.entryAlreadyExists, database.span, 'entry', `${existing.dn} already exists.`);
  return isTop ? TREE_ROOT : (operation.lookUp(above) ?? noSuchEntry(operation, database, above));
}

export function addToDatabase(operation: Operation, database: SimulatedDatabase, request: AddRequest): void {
  const { server } = operation;
  checkBuiltInAdd(operation, database, request);
  requireStoringBackend(operation, database);
  const named = withNamingValues(request.entry, server.schema);
  checkStructure(operation, named);

  const parent = parentForAdd(operation, database, named.normalDn);
  operation.requireAccess({ database, entry: parent, attribute: 'children', level: 'add' });
  if (isOfClass(operation, parent, 'subentry'))
    refuseBySchema(operation, RESULT.objectClassViolation, 'A subentry can have no children.');
  if (isOfClass(operation, parent, 'alias'))
    refuseBySchema(operation, RESULT.aliasProblem, 'An alias can have no children.');
  if (isOfClass(operation, parent, 'referral'))
    sendReferral(operation, database, database.span, `${parent.dn} refers to another server.`);
  const entry = stampedAsNew(operation, database, named);
  operation.requireAccess({ database, entry, attribute: 'entry', level: 'add' });
  if (database.isOn('add_content_acl')) {
    const given = (request.given ?? request.entry).attributes;
    requireWriteAccess(
      operation,
      database,
      entry,
      given.map((each) => ({ ...each, operation: 'add' })),
    );
  }
  operation.stopIfDenied();
  // The database keeps only the RDN, so the rest is spelled as the parent is.
  const dn = parent === TREE_ROOT ? entry.dn : childDn(leadingRdn(entry.dn), parent.dn);
  operation.context.effects.put(server, { dn, normalDn: entry.normalDn, attributes: entry.attributes });
}

function refuseTopOfOldMdb(operation: Operation, database: SimulatedDatabase, dn: NormalDn): void {
  const { release } = operation.server.config;
  if (database.definition?.type !== 'mdb' || hasBehaviour(release, 'mdbDeletesSuffix')) return;
  if (!database.suffixes.includes(dn)) return;
  const reason = `In OpenLDAP ${release}, mdb cannot delete its top entry: it finds no parent for it.`;
  sendDefaultReferral(operation, reason);
  operation.refuse(RESULT.noSuchObject, database.lineOf('suffix'), 'suffix', reason);
}

export function deleteFromDatabase(
  operation: Operation,
  database: SimulatedDatabase,
  { dn: { normal: dn } }: DeleteRequest,
): void {
  const { server, requester } = operation;
  refuseInMonitor(operation, database);
  requireStoringBackend(operation, database);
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
  operation.stopIfDenied();
  operation.context.effects.remove(server, dn);
}

export function modifyInDatabase(
  operation: Operation,
  database: SimulatedDatabase,
  request: ModifyRequest,
): void {
  const { server } = operation;
  const { changes, skipsStamps } = request;
  const dn = request.dn.normal;
  checkBuiltInModify(operation, database, request);
  requireStoringBackend(operation, database);
  const entry = server.databaseOf(dn) === database ? operation.lookUp(dn) : undefined;
  if (!entry || isOfClass(operation, entry, 'glue')) noSuchEntry(operation, database, dn);
  if (isOfClass(operation, entry, 'referral'))
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
  requireWriteAccess(operation, database, entry, changes);
  const changed = applyModifications(operation, entry, changes);
  checkStructure(operation, changed);
  operation.stopIfDenied();
  operation.context.effects.put(
    server,
    skipsStamps ? changed : stampedAsModified(operation, database, changed),
  );
}
