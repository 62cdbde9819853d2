import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import type { Transaction } from '@/lib/store/store';
import { MIN_PASSWORD_LENGTH, ROLES, tokenRole, type Role } from '@/lib/workspace/roles';
import { audit } from '../audit/audit';
import { ServiceError } from '../errors';
import { refuseToken, requireRole, type Account, type Caller, type Visitor } from './caller';

const MAX_PASSWORD_LENGTH = 128;
const ACCOUNT_FIELDS = { id: true, username: true, role: true } as const;

export const newPassword = z
  .string()
  .min(MIN_PASSWORD_LENGTH, `A password has at least ${MIN_PASSWORD_LENGTH} characters.`)
  .max(MAX_PASSWORD_LENGTH, `A password has at most ${MAX_PASSWORD_LENGTH} characters.`);

export const newAccount = z.object({
  username: z
    .string()
    .trim()
    .toLowerCase()
    .regex(
      /^[\p{L}\p{N}._@+-]{1,100}$/u,
      'A username has 1 to 100 letters, digits or any of . _ @ + - in it.',
    ),
  password: newPassword,
  role: z.enum(ROLES),
});

type NewAccount = z.infer<typeof newAccount>;

export function requireAccountManager(caller: Caller): void {
  requireRole(caller, 'admin');
  refuseToken(caller);
}

export async function hashPassword({ context }: Visitor, password: string): Promise<string> {
  return (await context.auth.$context).password.hash(password);
}

export async function insertAccount(
  tx: Transaction,
  { username, role }: Omit<NewAccount, 'password'>,
  passwordHash: string,
): Promise<Account> {
  if (await tx.user.findUnique({ where: { username } })) {
    throw new ServiceError('conflict', `There is already an account named ${username}.`);
  }
  const id = randomUUID();
  const accounts = { create: { providerId: 'credential', accountId: id, password: passwordHash } };
  // better-auth wants an address for each user, but the console sends no mail.
  const email = `${id}@accounts.invalid`;
  return tx.user.create({
    data: { id, username, role, name: username, email, accounts },
    select: ACCOUNT_FIELDS,
  });
}

async function findAccount(tx: Transaction, id: string): Promise<Account> {
  const account = await tx.user.findUnique({ where: { id }, select: ACCOUNT_FIELDS });
  if (!account) throw new ServiceError('not-found', 'There is no such account.');
  return account;
}

function tokensOf(tx: Transaction, ownerId: string): Promise<{ name: string; role: Role }[]> {
  return tx.apiToken.findMany({ where: { ownerId }, orderBy: { name: 'asc' } });
}

async function requireAdminLeft(tx: Transaction): Promise<void> {
  if ((await tx.user.count({ where: { role: 'admin' } })) > 0) return;
  throw new ServiceError('conflict', 'This is the last administrator. Make another one first.');
}

export async function listAccounts(caller: Caller): Promise<Account[]> {
  requireAccountManager(caller);
  return caller.context.db.user.findMany({ select: ACCOUNT_FIELDS, orderBy: { username: 'asc' } });
}

export async function createAccount(caller: Caller, input: NewAccount): Promise<Account> {
  requireAccountManager(caller);
  const passwordHash = await hashPassword(caller, input.password);
  return caller.context.db.$transaction(async (tx) => {
    const account = await insertAccount(tx, input, passwordHash);
    // The set-up link stops working once an account exists, so the first one must be an administrator.
    await requireAdminLeft(tx).catch(() => {
      throw new ServiceError('invalid', 'The first account must be an administrator.');
    });
    await audit(tx, caller, { action: 'account.create', target: account.username, detail: account.role });
    return account;
  });
}

export async function setRole(caller: Caller, id: string, role: Role): Promise<Account> {
  requireAccountManager(caller);
  return caller.context.db.$transaction(async (tx) => {
    const account = await findAccount(tx, id);
    await tx.user.update({ where: { id }, data: { role } });
    await requireAdminLeft(tx);
    const tokenChanges = (await tokensOf(tx, id)).flatMap(({ name, role: granted }) => {
      const [before, after] = [tokenRole(granted, account.role), tokenRole(granted, role)];
      return before === after ? [] : `token ${name}: ${before} → ${after}`;
    });
    const detail = [`${account.role} → ${role}`, ...tokenChanges].join('; ');
    await audit(tx, caller, { action: 'account.set-role', target: account.username, detail });
    return { ...account, role };
  });
}

/** Also ends the account's sessions. The caller's right to do this is already checked. */
export async function storePassword(caller: Caller, id: string, password: string): Promise<void> {
  const passwordHash = await hashPassword(caller, password);
  await caller.context.db.$transaction(async (tx) => {
    const account = await findAccount(tx, id);
    await tx.account.updateMany({ where: { userId: id }, data: { password: passwordHash } });
    await tx.session.deleteMany({ where: { userId: id } });
    await audit(tx, caller, { action: 'account.set-password', target: account.username });
  });
}

export async function resetPassword(caller: Caller, id: string, password: string): Promise<void> {
  requireAccountManager(caller);
  await storePassword(caller, id, password);
}

export async function deleteAccount(caller: Caller, id: string): Promise<void> {
  requireAccountManager(caller);
  await caller.context.db.$transaction(async (tx) => {
    const account = await findAccount(tx, id);
    for (const { name } of await tokensOf(tx, id))
      await audit(tx, caller, {
        action: 'token.revoke',
        target: name,
        detail: `with the account ${account.username}`,
      });
    await tx.user.delete({ where: { id } });
    await requireAdminLeft(tx);
    await audit(tx, caller, { action: 'account.delete', target: account.username });
  });
}
