import * as z from 'zod';
import { Connection } from '@/lib/slapd/connection/connection';
import { passwordPolicyError } from '@/lib/slapd/connection/controls';
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { DirectoryView } from './directory-view';

export const passwordBody = z.object({
  dn: z.string().min(1),
  password: z.string().min(1, 'Give a password.'),
  /** Some policies ask for it. */
  oldPassword: z.string().optional(),
});
type PasswordInput = z.infer<typeof passwordBody>;

export function setEntryPassword(caller: Caller, serverId: string, input: PasswordInput): Promise<void> {
  return withConnection(caller, serverId, { write: true }, async (connection, { name }) => {
    (await DirectoryView.open(caller, connection)).requireAccessTo(input.dn);
    await connection.setPassword(input.dn, input.password, input.oldPassword).catch((error: unknown) => {
      const reason = error instanceof LdapError && passwordPolicyError(error.result);
      throw reason ? new ServiceError('ldap-refused', `${error.message}. Password policy: ${reason}`) : error;
    });
    await audit(caller.context.db, caller, { action: 'entry.set-password', target: input.dn, detail: name });
  });
}

/** Binds on a connection of its own, so the pooled one keeps its identity. */
export function testEntryPassword(
  caller: Caller,
  serverId: string,
  { dn, password }: PasswordInput,
): Promise<{ accepted: boolean; reason?: string }> {
  requireRole(caller, 'editor');
  return withConnection(caller, serverId, {}, async ({ endpoint }, { name }) => {
    await audit(caller.context.db, caller, { action: 'entry.test-password', target: dn, detail: name });
    try {
      (await Connection.open(endpoint, { kind: 'simple', dn, password })).close();
      return { accepted: true };
    } catch (error) {
      if (error instanceof ConnectionError && error.step === 'bind')
        return { accepted: false, reason: error.message };
      throw error;
    }
  });
}
