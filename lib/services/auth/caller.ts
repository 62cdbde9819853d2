import * as z from 'zod';
import { hasRole, ROLE_NAMES, ROLES, type Role } from '@/lib/workspace/roles';
import type { Infer } from '../answers/schema-for';
import type { Context } from '../context';
import { ServiceError } from '../errors';

/** The username that is recorded for what a command does. */
export const COMMAND_LINE = '(command line)';

export const accountSchema = z
  .object({ id: z.string(), username: z.string(), role: z.enum(ROLES) })
  .meta({ id: 'Account' });
export type Account = Infer<typeof accountSchema>;

/** Somebody who may not have signed in. */
export interface Visitor {
  readonly context: Context;
  readonly address?: string;
}

export interface Caller extends Visitor {
  readonly account: Account;
  readonly isToken?: true;
}

/** Whoever can run the command line on the data folder owns the console. No username has brackets. */
export function hostCaller(context: Context): Caller {
  return { context, account: { id: '', username: COMMAND_LINE, role: 'admin' } };
}

/** Refuses API tokens. Use it for an account's own data, and where a token could outlive its expiry. */
export function refuseToken({ isToken }: Caller): void {
  if (isToken) throw new ServiceError('forbidden', 'An API token cannot do this. Sign in instead.');
}

export function requireRole({ account }: Caller, needed: Role): void {
  if (hasRole(account.role, needed)) return;
  throw new ServiceError(
    'forbidden',
    `This needs the role ${ROLE_NAMES[needed]}, and yours is ${ROLE_NAMES[account.role]}.`,
  );
}
