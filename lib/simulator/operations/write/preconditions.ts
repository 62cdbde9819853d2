// The checks that slapd makes on every write before the backend sees it.
import { hasBehaviour } from '@/lib/config/catalog/release-behaviour';
import { lastSetting } from '@/lib/config/model/settings';
import { type NormalDn, ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import type { Entry } from '@/lib/ldap/entry';
import type { SimulatedDatabase } from '../../simulated-server';
import { noDatabase, sendReferral, sendDefaultReferral } from '../naming';
import type { Operation } from '../operation';
import { checkRestrictions, refuseAt } from '../restrictions';
import { RESULT } from '../result-codes';
import { type AttributeChange, refuseBySchema } from './modifications';

/** The parent of a suffix, as far as access rules go. */
export const TREE_ROOT: Entry = { dn: '', normalDn: ROOT_DN, attributes: [] };

export function refuseBuiltInEntry(operation: Operation, dn: NormalDn, result: number): void {
  const { server } = operation;
  if (dn === ROOT_DN || dn === server.schemaDn)
    operation.refuse(
      result,
      server.firstLine,
      'entry',
      'The root DSE and the schema entry cannot be changed.',
    );
}

export function databaseToChange(operation: Operation, dn: NormalDn): SimulatedDatabase {
  const { server } = operation;
  refuseBuiltInEntry(operation, dn, RESULT.unwillingToPerform);
  const database = server.databaseOf(dn) ?? noDatabase(operation, dn, RESULT.unwillingToPerform);
  checkRestrictions(operation, database);
  return database;
}

export function isReplicator({ requester }: Operation, database: SimulatedDatabase): boolean {
  return requester.dn !== ROOT_DN && lastSetting(database.section, 'updatedn')?.value === requester.dn;
}

/** Whether the overlays that check changes let this one pass, as the provider has checked it. */
export function isTrustedReplicator(operation: Operation, database: SimulatedDatabase): boolean {
  return (
    isReplicator(operation, database) &&
    hasBehaviour(operation.server.config.release, 'overlaysTrustUpdateDn')
  );
}

export function checkShadow(operation: Operation, database: SimulatedDatabase): void {
  const source = lastSetting(database.section, 'syncrepl') ?? lastSetting(database.section, 'updatedn');
  if (!source || database.isOn('multiprovider') || isReplicator(operation, database)) return;
  const reason = 'The database is a replica, and takes no changes.';
  const updateRef = lastSetting(database.section, 'updateref');
  if (updateRef)
    sendReferral(
      operation,
      database,
      updateRef.directive.span,
      `${reason} The client is sent to the provider.`,
    );
  sendDefaultReferral(operation, reason);
  // The rest of the line may hold a password.
  refuseAt(operation, RESULT.unwillingToPerform, source.directive.keyword.span, reason);
}

export function checkWritable(
  operation: Operation,
  database: SimulatedDatabase,
  changes: readonly AttributeChange[] = [],
): void {
  const obsolete = changes.find(({ description, values }) => description.type.obsolete && values.length > 0);
  if (obsolete)
    refuseBySchema(operation, RESULT.constraintViolation, `${obsolete.description.name} is obsolete.`, {
      attribute: obsolete.description.name,
    });
  checkShadow(operation, database);
  const reserved = changes.find(({ description }) => description.type.noUserModification);
  if (reserved && !lastSetting(database.section, 'updatedn')) {
    refuseBySchema(
      operation,
      RESULT.constraintViolation,
      `Only slapd can change ${reserved.description.name}.`,
      { attribute: reserved.description.name, cause: 'reserved' },
    );
  }
}
