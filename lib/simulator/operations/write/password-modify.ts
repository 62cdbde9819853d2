// The Password Modify operation, which hashes the new password and then makes an ordinary modify.
import { hasSetting } from '@/lib/config/model/settings';
import { ROOT_DN } from '@/lib/ldap/dn/normal-dn';
import { createAttribute } from '@/lib/ldap/entry';
import type { Value } from '@/lib/ldap/value';
import { overlaysForWriting, throughOverlays } from '../../overlays/stack';
import { hashPassword } from '../../passwords/schemes';
import type { SimulatedDatabase } from '../../simulated-server';
import { Unknown } from '../../truth';
import { requireStoringBackend } from '../backends';
import { parseRequestDn } from '../naming';
import type { Operation, OperationResult } from '../operation';
import { PASSWORD_MODIFY, checkRestrictions } from '../restrictions';
import { RESULT } from '../result-codes';
import { whyPasswordFails } from '../stored-passwords';
import { modifyInDatabase } from './database-writes';
import { checkShadow } from './preconditions';

export interface PasswordChange {
  /** Empty for the requester's own. */
  readonly entry: string;
  readonly newPassword: Value;
  readonly oldPassword: Value | undefined;
}

export function modifyPassword(operation: Operation, change: PasswordChange): OperationResult {
  const { server, requester } = operation;
  const { newPassword, oldPassword } = change;
  const refuse = (result: number, reason: string, database: SimulatedDatabase = server.frontend): never =>
    operation.refuse(result, database.span, 'Password Modify', reason);
  const extended = operation.actingAs({ ...requester, operation: PASSWORD_MODIFY });
  checkRestrictions(extended, server.frontend);
  if (requester.dn === ROOT_DN) refuse(RESULT.strongerAuthRequired, 'Anonymous cannot change a password.');
  if (oldPassword === '' || newPassword === '') refuse(RESULT.unwillingToPerform, 'A password is empty.');

  const dn = parseRequestDn(operation, change.entry || requester.dn);
  const database = server.databaseOf(dn.normal);
  if (!database) {
    const reason = `No database holds ${dn.pretty}.`;
    if (oldPassword !== undefined) refuse(RESULT.unwillingToPerform, reason);
    return operation.requireKnown<never>(new Unknown(`${reason} slapd leaves its password to SASL.`));
  }
  checkRestrictions(extended, database);
  checkShadow(operation, database);
  if (oldPassword !== undefined) {
    requireStoringBackend(operation, database);
    const entry = operation.lookUp(dn.normal);
    // A subordinate database's own rules decide only if it has an overlay.
    const checking =
      database.section.overlays.length > 0 ? database : (server.superiorOf(dn.normal) ?? database);
    const problem = entry
      ? whyPasswordFails(operation, checking, entry, oldPassword)?.reason
      : `There is no entry ${dn.pretty}.`;
    if (problem)
      refuse(RESULT.unwillingToPerform, `The old password cannot be verified. ${problem}`, database);
  }

  const hashes = operation.requireKnown(hashPassword(server.config, newPassword));
  if (hashes.length === 0) refuse(RESULT.other, 'The scheme of password-hash cannot hash a password.');
  const replacement = createAttribute(server.schema.builtIn('userPassword'), hashes);
  const request = {
    dn,
    changes: [{ ...replacement, operation: 'replace' as const }],
    passwords: { old: oldPassword, new: newPassword },
  };
  const overlays = [...server.frontend.overlays.all, ...overlaysForWriting(database)];
  const refusal = operation.attempt(() =>
    throughOverlays(overlays, 'modify', operation, request, (passed) =>
      modifyInDatabase(operation, database, passed),
    ),
  );
  if (refusal?.result === RESULT.referral && !hasSetting(server.config.global, 'referral'))
    refuse(RESULT.unwillingToPerform, `${refusal.message} Password Modify does not pass that on.`, database);
  if (refusal) throw refusal;
  return { result: RESULT.success, reason: 'Every check passes.' };
}
