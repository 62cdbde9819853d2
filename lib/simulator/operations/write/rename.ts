import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { parseDn } from '@/lib/ldap/dn/dn';
import {
  type DnForms,
  type NormalDn,
  ROOT_DN,
  childDn,
  dnDepth,
  isWithin,
  leadingRdn,
  parentDn,
} from '@/lib/ldap/dn/normal-dn';
import { type Entry, createAttribute } from '@/lib/ldap/entry';
import type { Change } from '@/lib/ldap/ldif/change';
import type { RenameRequest } from '../../overlays/hooks';
import { throughServer } from '../../overlays/stack';
import type { SimulatedDatabase } from '../../simulated-server';
import { requireStoringBackend } from '../backends';
import { checkBuiltInRename } from '../built-in/writes';
import { isOfClass, noSuchEntry, parseRequestDn, sendReferral, sendDefaultReferral } from '../naming';
import type { Operation } from '../operation';
import { RESULT } from '../result-codes';
import {
  type AttributeChange,
  applyModifications,
  requireWriteAccess,
  refuseBySchema,
} from './modifications';
import { checkStructure } from './structure';
import { TREE_ROOT, checkWritable, databaseToChange } from './preconditions';
import { stampedAsModified } from './stamps';

function rdnChanges(operation: Operation, { pretty }: DnForms, kind: 'delete' | 'ensure'): AttributeChange[] {
  const parsed = parseDn(pretty);
  return ((parsed.ok && parsed.value[0]) || []).flatMap(({ type, value }) => {
    const description = operation.server.schema.describe(type);
    if (kind === 'ensure' && !description?.type.equality)
      refuseBySchema(
        operation,
        RESULT.namingViolation,
        `${type} has no equality rule, so it cannot name an entry.`,
      );
    return description ? { ...createAttribute(description, [value]), operation: kind } : [];
  });
}

function parentEntry(operation: Operation, dn: NormalDn): Entry | undefined {
  return dn === ROOT_DN ? TREE_ROOT : operation.lookUp(dn);
}

function checkNewParent(operation: Operation, database: SimulatedDatabase, dn: NormalDn): Entry {
  const entry =
    parentEntry(operation, dn) ??
    operation.refuse(RESULT.noSuchObject, database.span, 'new parent', `There is no entry ${dn}.`);
  operation.requireAccess({ database, entry, attribute: 'children', level: 'add' });
  if (isOfClass(operation, entry, 'alias'))
    refuseBySchema(operation, RESULT.aliasProblem, 'An alias can have no children.');
  if (isOfClass(operation, entry, 'referral'))
    refuseBySchema(operation, RESULT.other, 'A referral can have no children.');
  return entry;
}

/** The entry and its descendants under their new DNs, each by its old one. */
function movedSubtree(
  { server }: Operation,
  database: SimulatedDatabase,
  entry: Entry,
  renamed: Entry,
): Map<NormalDn, Entry> {
  const moved = new Map([[entry.normalDn, renamed]]);
  for (const [from, parent] of moved) {
    for (const child of server.dataset.children(from)) {
      if (server.databaseOf(child.normalDn) !== database) continue;
      const normalDn = childDn(leadingRdn(child.normalDn) as NormalDn, parent.normalDn);
      moved.set(child.normalDn, { ...child, dn: childDn(leadingRdn(child.dn), parent.dn), normalDn });
    }
  }
  return moved;
}

function renameInDatabase(operation: Operation, database: SimulatedDatabase, request: RenameRequest): void {
  const [dn, newDn] = [request.dn.normal, request.newDn.normal];
  checkBuiltInRename(operation, database, request);
  requireStoringBackend(operation, database);
  if (database.suffixes.includes(dn))
    operation.refuse(
      RESULT.namingViolation,
      database.lineOf('suffix'),
      'suffix',
      "A database's top entry cannot be renamed.",
    );

  const parent = parentEntry(operation, parentDn(dn));
  if (!parent) {
    sendDefaultReferral(operation, `There is no entry ${parentDn(dn)}.`);
    operation.refuse(RESULT.noSuchObject, database.span, 'entry', `There is no entry ${parentDn(dn)}.`);
  }
  operation.requireAccess({
    database,
    entry: parent,
    attribute: 'children',
    level: request.hasNewSuperior ? 'delete' : 'write',
  });
  const entry = operation.lookUp(dn);
  if (!entry || isOfClass(operation, entry, 'glue')) noSuchEntry(operation, database, dn);
  operation.requireAccess({ database, entry, attribute: 'entry', level: 'write' });
  if (isOfClass(operation, entry, 'referral'))
    sendReferral(operation, database, database.span, `${entry.dn} refers to another server.`);
  const newParent =
    parentDn(newDn) === parent.normalDn ? parent : checkNewParent(operation, database, parentDn(newDn));
  if (newDn !== dn && operation.lookUp(newDn))
    operation.refuse(RESULT.entryAlreadyExists, database.span, 'new name', `${newDn} already exists.`);

  // The old RDN's values are checked on the entry under its new name.
  const newRdn = leadingRdn(request.newDn.pretty);
  const named = { ...entry, dn: childDn(newRdn, newParent.dn), normalDn: newDn };
  requireWriteAccess(operation, database, named, request.changes);
  const renamed = applyModifications(operation, named, request.changes);
  checkStructure(operation, renamed);
  operation.stopIfDenied();
  const { deleteOldRdn, hasNewSuperior } = request;
  operation.context.effects.rename(
    operation.server,
    {
      kind: 'modrdn',
      dn: entry.dn,
      newRdn,
      deleteOldRdn,
      ...(hasNewSuperior && { newSuperior: newParent.dn }),
    },
    movedSubtree(operation, database, entry, stampedAsModified(operation, database, renamed)),
  );
}

function databaseToRenameIn(operation: Operation, dn: NormalDn, newDn: NormalDn): SimulatedDatabase {
  const { server } = operation;
  if (newDn !== dn && (isWithin(newDn, dn) || isWithin(dn, newDn))) {
    operation.refuse(
      RESULT.unwillingToPerform,
      server.firstLine,
      'new name',
      'An entry cannot be placed above or below itself.',
    );
  }
  const database = databaseToChange(operation, dn);
  if (server.databaseOf(newDn) !== database)
    operation.refuse(
      RESULT.affectsMultipleDSAs,
      database.span,
      'new name',
      'An entry cannot move out of its database.',
    );
  checkWritable(operation, database);
  return database;
}

export function rename(operation: Operation, change: Extract<Change, { kind: 'modrdn' }>): void {
  const { server } = operation;
  const name = parseRequestDn(operation, change.dn);
  const dn = name.normal;
  const rdn = parseRequestDn(operation, change.newRdn);
  if (dnDepth(rdn.normal) !== 1)
    refuseBySchema(operation, RESULT.invalidDNSyntax, 'The new RDN must be a single RDN.');
  const oldParent = { pretty: parentDn(name.pretty as NormalDn), normal: parentDn(dn) };
  const given = change.newSuperior === undefined ? oldParent : parseRequestDn(operation, change.newSuperior);
  const keepsSpelling =
    given.normal !== oldParent.normal || hasBehaviour(server.config.release, 'spellsParentAsGiven');
  const newParent = keepsSpelling ? given : oldParent;
  const newDn = childDn(rdn.normal, newParent.normal);
  const changes = [
    ...(change.deleteOldRdn ? rdnChanges(operation, name, 'delete').reverse() : []),
    ...rdnChanges(operation, rdn, 'ensure'),
  ];
  const request = {
    dn: name,
    newDn: { pretty: childDn(rdn.pretty, newParent.pretty), normal: newDn },
    hasNewSuperior: change.newSuperior !== undefined,
    deleteOldRdn: change.deleteOldRdn,
    changes,
  };
  throughServer(
    'rename',
    operation,
    request,
    () => databaseToRenameIn(operation, dn, newDn),
    renameInDatabase,
  );
}
