// Changes to cn=config and cn=Monitor. Their refusals are known, but not what an allowed one does.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { parentDn } from '@/lib/ldap/dn/normal-dn';
import type { AddRequest, ModifyRequest, RenameRequest } from '../../overlays/hooks';
import type { SimulatedDatabase } from '../../simulated-server';
import { hideUnlessDisclosed } from '../naming';
import type { Operation } from '../operation';
import { RESULT } from '../result-codes';
import { requireWriteAccess } from '../write/modifications';
import { TREE_ROOT } from '../write/preconditions';
import { builtInEntryOf, isBuiltInDatabase } from './entries';

/** For an add, a delete or a rename. */
export function refuseInMonitor(operation: Operation, database: SimulatedDatabase): void {
  if (database.definition?.type === 'monitor')
    operation.refuse(
      RESULT.unwillingToPerform,
      database.span,
      'database',
      'The entries of cn=Monitor cannot be added, renamed or deleted.',
    );
}

export function checkBuiltInAdd(
  operation: Operation,
  database: SimulatedDatabase,
  { entry }: AddRequest,
): void {
  refuseInMonitor(operation, database);
  if (!isBuiltInDatabase(database)) return;
  operation.requireAccess({ database, entry, attribute: 'entry', level: 'add' });
  requireWriteAccess(
    operation,
    database,
    entry,
    entry.attributes.map((each) => ({ ...each, operation: 'add' })),
  );
  operation.stopIfDenied();
}

export function checkBuiltInModify(
  operation: Operation,
  database: SimulatedDatabase,
  { dn, changes }: ModifyRequest,
): void {
  if (!isBuiltInDatabase(database)) return;
  const entry = builtInEntryOf(database, dn.normal);
  const isMonitor = database.definition?.type === 'monitor';
  if (!isMonitor) operation.requireKnown(entry.unknownExistence);
  if (
    entry.normalDn === 'cn=schema,cn=config' &&
    hasBehaviour(operation.server.config.release, 'guardsBuiltInSchema')
  )
    operation.refuse(
      RESULT.unwillingToPerform,
      database.span,
      'entry',
      'The schema that is built into slapd cannot be changed.',
    );
  const denial = operation.attempt(() => requireWriteAccess(operation, database, entry, changes));
  if (!denial) return;
  if (isMonitor) hideUnlessDisclosed(operation, database, entry, denial.message);
  operation.requireKnown(entry.unknownExistence);
  throw denial;
}

export function checkBuiltInRename(
  operation: Operation,
  database: SimulatedDatabase,
  { dn }: RenameRequest,
): void {
  refuseInMonitor(operation, database);
  if (!isBuiltInDatabase(database)) return;
  const entry = builtInEntryOf(database, dn.normal);
  operation.requireKnown(entry.unknownExistence);
  const parent = database.suffixes.includes(dn.normal)
    ? TREE_ROOT
    : builtInEntryOf(database, parentDn(dn.normal));
  operation.requireAccess({ database, entry, attribute: 'entry', level: 'write' });
  operation.requireAccess({ database, entry: parent, attribute: 'children', level: 'write' });
  operation.stopIfDenied();
}
