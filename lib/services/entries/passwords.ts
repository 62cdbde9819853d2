import * as z from 'zod';
import { ConnectionError, PasswordHeld } from '@/lib/slapd/connection/errors';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { openGuarded, type BindOptions } from '../servers/bind-guard';
import { withConnection } from '../servers/connections';
import { followingPassword } from '../servers/follow-account';
import { auditedWrite } from './audited-write';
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
    await auditedWrite(caller, { action: 'entry.set-password', target: input.dn, detail: name }, () =>
      followingPassword(caller, connection, input, () =>
        connection.setPassword(input.dn, input.password, input.oldPassword),
      ),
    );
  });
}

/** Binds on a connection of its own, so the pooled one keeps its identity. */
export function testEntryPassword(
  caller: Caller,
  serverId: string,
  { dn, password }: PasswordInput,
  { again }: Pick<BindOptions, 'again'> = {},
): Promise<{ accepted: boolean; reason?: string; isHeld?: boolean }> {
  requireRole(caller, 'editor');
  return withConnection(caller, serverId, {}, async ({ endpoint }, { name }) => {
    await audit(caller.context.db, caller, { action: 'entry.test-password', target: dn, detail: name });
    try {
      const options = { accountId: caller.account.id, again, isOnlyBind: true };
      (await openGuarded(caller.context, endpoint, { kind: 'simple', dn, password }, options)).close();
      return { accepted: true };
    } catch (error) {
      if (error instanceof ConnectionError && error.step === 'bind')
        return { accepted: false, reason: error.message, isHeld: error instanceof PasswordHeld || undefined };
      throw error;
    }
  });
}
