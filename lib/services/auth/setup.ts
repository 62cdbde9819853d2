import { createHash, timingSafeEqual } from 'node:crypto';
import * as z from 'zod';
import { audit } from '../audit/audit';
import type { Context } from '../context';
import { ServiceError } from '../errors';
import { hashPassword, insertAccount, newAccount } from './accounts';
import type { Visitor } from './caller';
import { signIn, type SessionCookies } from './sessions';

export const firstAdmin = newAccount.omit({ role: true }).extend({ token: z.string().max(200) });

export async function needsSetup({ db }: Context): Promise<boolean> {
  return (await db.user.count()) === 0;
}

function digest(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

export async function createFirstAdmin(
  visitor: Visitor,
  { token, username, password }: z.infer<typeof firstAdmin>,
): Promise<SessionCookies> {
  if (!timingSafeEqual(digest(token), digest(visitor.context.setupToken))) {
    throw new ServiceError('forbidden', 'This link is out of date. Use the one from the latest start.');
  }
  const passwordHash = await hashPassword(visitor, password);
  await visitor.context.db.$transaction(async (tx) => {
    if ((await tx.user.count()) > 0) {
      throw new ServiceError('forbidden', 'This link has been used. Sign in instead.');
    }
    const account = await insertAccount(tx, { username, role: 'admin' }, passwordHash);
    await audit(tx, { ...visitor, account }, { action: 'account.create', target: username, detail: 'admin' });
  });
  return signIn(visitor, { username, password });
}
