import type { RateLimiterRes } from 'rate-limiter-flexible';
import * as z from 'zod';
import type { Role } from '@/lib/workspace/roles';
import { audit, STRANGER } from '../audit/audit';
import { ServiceError } from '../errors';
import { newPassword, storePassword } from './accounts';
import { refuseToken, type Caller, type Visitor } from './caller';

export const credentials = z.object({
  username: z.string().trim().toLowerCase().max(200),
  password: z.string().max(1000),
});
export const passwordChange = z.object({ currentPassword: credentials.shape.password, newPassword });

type Credentials = z.infer<typeof credentials>;

/** Values for `Set-Cookie`. */
export type SessionCookies = string[];

/** Reads the store each time, so a changed role or a deleted account counts at once. */
export async function identifySession(visitor: Visitor, headers: Headers): Promise<Caller | undefined> {
  const session = await visitor.context.auth.api.getSession({ headers });
  if (!session) return undefined;
  const { id, username, role } = session.user;
  return { ...visitor, account: { id, username: username ?? '', role: role as Role } };
}

/**
 * Counts a password attempt before it is checked, so that parallel requests get no extra ones. Call the
 * returned function if the password was right. The count is per address, so nobody can lock an account out
 * from elsewhere. Guesses from before `passwordSetAt` do not count, so a new password ends a pause.
 */
export async function countPasswordAttempt(
  { context, address = '' }: Visitor,
  username: string,
  passwordSetAt = 0,
): Promise<() => Promise<void>> {
  const { byAccount, byAddress } = context.passwordGuesses;
  const accountKey = `${address} ${passwordSetAt} ${username}`;
  const refuse = ({ msBeforeNext }: RateLimiterRes): never => {
    const minutes = Math.ceil(msBeforeNext / 60_000);
    throw new ServiceError('rate-limited', `Too many wrong passwords. Try again in ${minutes} min.`);
  };
  await byAddress.consume(address).catch((pause: RateLimiterRes) => {
    const countedSince = Date.now() + pause.msBeforeNext - byAddress.duration * 1000;
    if (passwordSetAt < countedSince) refuse(pause);
  });
  await byAccount.consume(accountKey).catch(refuse);
  return async () => {
    await byAccount.delete(accountKey);
    await byAddress.reward(address);
  };
}

async function openSession(visitor: Visitor, body: Credentials): Promise<SessionCookies | undefined> {
  const { username } = body;
  // This is read from the store, since the command line sets passwords from another process.
  const stored = await visitor.context.db.account.findFirst({ where: { user: { username } } });
  const refundAttempt = await countPasswordAttempt(visitor, username, stored?.updatedAt.getTime());
  const response = await visitor.context.auth.api.signInUsername({ body, asResponse: true });
  if (response.status >= 500) throw new Error(`Signing in failed with status ${response.status}.`);
  if (!response.ok) return undefined;
  await refundAttempt();
  return response.headers.getSetCookie();
}

export async function signIn(visitor: Visitor, input: Credentials): Promise<SessionCookies> {
  const { db } = visitor.context;
  const { username } = input;
  const cookies = await openSession(visitor, input);
  if (cookies) {
    await audit(db, { ...visitor, account: { username } }, { action: 'session.sign-in', target: username });
    return cookies;
  }
  // An unknown name is often a password typed into the wrong field, so it is not recorded.
  const target = (await db.user.findUnique({ where: { username } })) ? username : '(unknown account)';
  await audit(db, { ...visitor, account: STRANGER }, { action: 'session.sign-in-failed', target });
  throw new ServiceError('unauthenticated', 'The username or the password is wrong.');
}

export async function signOut(caller: Caller, headers: Headers): Promise<SessionCookies> {
  refuseToken(caller);
  const response = await caller.context.auth.api.signOut({ headers, asResponse: true });
  caller.context.servers.personalBinds.delete(caller.account.id);
  await audit(caller.context.db, caller, { action: 'session.sign-out', target: caller.account.username });
  return response.headers.getSetCookie();
}

/** Ends all of the caller's sessions, and opens a new one here. */
export async function changeOwnPassword(
  caller: Caller,
  input: z.infer<typeof passwordChange>,
): Promise<SessionCookies> {
  refuseToken(caller);
  const { id, username } = caller.account;
  if (!(await openSession(caller, { username, password: input.currentPassword }))) {
    throw new ServiceError('forbidden', 'The current password is wrong.');
  }
  await storePassword(caller, id, input.newPassword);
  return signIn(caller, { username, password: input.newPassword });
}
