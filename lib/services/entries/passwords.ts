import * as z from 'zod';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import type { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, LdapError, PasswordHeld } from '@/lib/slapd/connection/errors';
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

/** How a policy with a history refuses the password that the entry has. */
const IS_CURRENT = /not being changed from existing value/;

/** A policy may refuse a retry just because the attempt before, which got no answer, has set the password. */
async function sendPassword(
  { context, account }: Caller,
  connection: Connection,
  serverId: string,
  { dn, password, oldPassword }: PasswordInput,
): Promise<void> {
  const { unansweredPasswords } = context.servers;
  const key = `${account.id} ${serverId} ${comparableDn(dn)}`;
  try {
    await connection.setPassword(dn, password, oldPassword);
  } catch (error) {
    if (error instanceof ConnectionError) unansweredPasswords.add(key);
    if (!(error instanceof LdapError) || !unansweredPasswords.has(key)) throw error;
    const { result } = error;
    if (!IS_CURRENT.test(result.diagnostic)) {
      const doubt = 'Your earlier attempt may have set it, which Test a password can tell';
      throw new LdapError({ ...result, diagnostic: [result.diagnostic, doubt].filter(Boolean).join('. ') });
    }
  }
  unansweredPasswords.delete(key);
}

export function setEntryPassword(caller: Caller, serverId: string, input: PasswordInput): Promise<void> {
  return withConnection(caller, serverId, { write: true }, async (connection, { name }) => {
    (await DirectoryView.open(caller, connection)).requireAccessTo(input.dn);
    await auditedWrite(caller, { action: 'entry.set-password', target: input.dn, detail: name }, () =>
      followingPassword(caller, connection, input, () => sendPassword(caller, connection, serverId, input)),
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
    let outcome = 'unanswered';
    try {
      const options = { accountId: caller.account.id, again, isOnlyBind: true };
      (await openGuarded(caller.context, endpoint, { kind: 'simple', dn, password }, options)).close();
      outcome = 'accepted';
      return { accepted: true };
    } catch (error) {
      if (!(error instanceof ConnectionError) || error.step !== 'bind') throw error;
      const isHeld = error instanceof PasswordHeld || undefined;
      outcome = isHeld ? 'not sent again' : 'refused';
      return { accepted: false, reason: error.message, isHeld };
    } finally {
      const detail = `${name}, ${outcome}`;
      await audit(caller.context.db, caller, { action: 'entry.test-password', target: dn, detail });
    }
  });
}
