import * as z from 'zod';
import type { Connection } from '@/lib/slapd/connection/connection';
import { LdapError } from '@/lib/slapd/connection/errors';
import { explainRefusal, isRefusedByConsumer } from '@/lib/slapd/connection/refusal';
import { accountChange, readAccount, type PolicyAccount } from '@/lib/slapd/password-policy/accounts';
import { findBlockedAccounts, type BlockedAccounts } from '@/lib/slapd/password-policy/blocked-accounts';
import { hasPolicyModule, Policies, readPolicySettings } from '@/lib/slapd/password-policy/policies';
import { hasRole } from '@/lib/workspace/roles';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { releasePasswords } from '../servers/bind-guard';
import { withConnection } from '../servers/connections';
import { dnQuery } from '../validate';
import { auditedWrite } from './audited-write';

export const accountActionBody = dnQuery.extend({ action: z.enum(['unlock', 'force-reset']) });

const LOCAL_LOCK =
  'If the provider shows no lock, the wrong passwords were sent to this server alone. The lock ends with pwdLockoutDuration or, from OpenLDAP 2.5 on, with a new password on the provider.';

/** Returns nothing where the server has no password policy at all. */
function withPolicies<T>(
  caller: Caller,
  serverId: string,
  use: (connection: Connection, policies: Policies) => Promise<T>,
): Promise<T | undefined> {
  return withConnection(caller, serverId, {}, async (connection) => {
    if (!(await hasPolicyModule(connection))) return undefined;
    let settings = await readPolicySettings(connection);
    if (!settings && hasRole(caller.account.role, 'admin'))
      settings = await withConnection(caller, serverId, { config: true }, readPolicySettings).catch(
        (error: unknown) => {
          // A broken bind for cn=config only leaves the default policy unknown.
          if (error instanceof ServiceError) return undefined;
          throw error;
        },
      );
    return use(connection, await Policies.open(connection, settings));
  });
}

export function getPolicyAccount(
  caller: Caller,
  serverId: string,
  dn: string,
): Promise<PolicyAccount | undefined> {
  return withPolicies(caller, serverId, (connection, policies) => readAccount(connection, policies, dn));
}

export function listBlockedAccounts(caller: Caller, serverId: string): Promise<BlockedAccounts | undefined> {
  return withPolicies(caller, serverId, findBlockedAccounts);
}

export function actOnAccount(
  caller: Caller,
  serverId: string,
  { dn, action }: z.infer<typeof accountActionBody>,
): Promise<void> {
  return withConnection(caller, serverId, { write: true }, async (connection, server) => {
    const record = { action: `password-policy.${action}`, target: dn, detail: server.name } as const;
    await auditedWrite(caller, record, () => connection.write(accountChange(dn, action))).catch(
      (error: unknown) => {
        if (action !== 'unlock' || !(error instanceof LdapError) || !isRefusedByConsumer(error.result))
          throw error;
        throw new ServiceError('ldap-refused', `${explainRefusal(error.result, 'write')} ${LOCAL_LOCK}`);
      },
    );
    if (action === 'unlock') await releasePasswords(caller.context, server.url, dn);
  });
}
