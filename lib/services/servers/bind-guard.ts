// Each failed bind counts towards a lockout. So the binds of one account take turns, and a password that was
// refused is not sent again unless a person asks for that.
import { createHash } from 'node:crypto';
import { RESULT } from '@/lib/simulator/operations/result-codes';
import { describeAddress, parseAddress } from '@/lib/slapd/connection/address';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { Connection } from '@/lib/slapd/connection/connection';
import { saysLocked } from '@/lib/slapd/connection/controls';
import { ConnectionError, PasswordHeld } from '@/lib/slapd/connection/errors';
import type { Bind, Endpoint } from '@/lib/slapd/connection/types';
import type { Context } from '../context';
import type { KeptPassword } from './binds';
import { listKeptBinds, replaceKeptBind } from './kept-binds';
import type { BindTurn, RefusedPassword } from './memory';

/** The console never sends a user's refused password by itself, so this only covers their own repeats. */
const PERSONAL_HOLD_MS = 15 * 60_000;
const GRACE_ADVICE = 'Each connection would use one up. Set a new password first, such as with `ldappasswd`.';

export interface BindOptions {
  /** Whose password it is, unless it is a saved one. Nobody learns what another user has tried. */
  readonly accountId?: string;
  /** Sends even a password that was refused. */
  readonly again?: boolean;
  /** No more binds will follow, so an expired password's grace login is good enough. */
  readonly isOnlyBind?: boolean;
}

/** Names one account on one server, however the URL and the DN are spelled. */
export function accountKey(url: string, dn: string): string {
  const address = parseAddress(url);
  return `${address.ok ? describeAddress(address.value).toLowerCase() : url} ${comparableDn(dn)}`;
}

function passwordKey(password: string, accountId = ''): string {
  return createHash('sha256')
    .update(JSON.stringify([accountId, password]))
    .digest('base64');
}

/** Runs `work` while no other bind of the account is under way. */
export async function inBindTurn<T>(
  { servers: { bindTurns } }: Context,
  endpoint: Endpoint,
  dn: string,
  work: () => Promise<T>,
): Promise<T> {
  const account = accountKey(endpoint.url, dn);
  const route = JSON.stringify(endpoint);
  for (let ahead = bindTurns.get(account); ahead; ahead = bindTurns.get(account)) {
    const outage = await ahead.outage;
    // Otherwise each request would wait for its own time-out, one after the other.
    if (outage && ahead.route === route)
      throw new ConnectionError(outage.step, outage.message, outage.advice);
  }
  const running = work().finally(() => bindTurns.delete(account));
  const outage: BindTurn['outage'] = running.then(
    () => undefined,
    (error: unknown) => (error instanceof ConnectionError && error.step !== 'bind' ? error : undefined),
  );
  bindTurns.set(account, { route, outage });
  return running;
}

export function holdPassword(
  { servers: { refusedPasswords } }: Context,
  url: string,
  { dn, password }: KeptPassword,
  refusal: string,
  accountId?: string,
): void {
  const account = accountKey(url, dn);
  const refused = refusedPasswords.get(account) ?? new Map<string, RefusedPassword>();
  const until = accountId === undefined ? Infinity : Date.now() + PERSONAL_HOLD_MS;
  refusedPasswords.set(account, refused.set(passwordKey(password, accountId), { refusal, until }));
}

/** Keeps a refusal with the saved binds that have this password, so that it outlasts a restart. */
async function markSavedBinds(
  context: Context,
  url: string,
  bind: KeptPassword,
  refusal?: string,
): Promise<void> {
  for (const kept of await listKeptBinds(context)) {
    const isSame =
      kept.bind.password === bind.password &&
      accountKey(kept.server.url, kept.bind.dn) === accountKey(url, bind.dn);
    if (isSame && kept.accountId === undefined && kept.bind.refusal !== refusal)
      await replaceKeptBind(context, kept, { ...kept.bind, refusal });
  }
}

/** For when the account has been unlocked, or has a new password. */
export async function releasePasswords(context: Context, url: string, dn: string): Promise<void> {
  const account = accountKey(url, dn);
  context.servers.refusedPasswords.delete(account);
  for (const kept of await listKeptBinds(context))
    if (kept.bind.refusal && accountKey(kept.server.url, kept.bind.dn) === account)
      await replaceKeptBind(context, kept, { ...kept.bind, refusal: undefined });
}

async function sendPassword(
  context: Context,
  endpoint: Endpoint,
  bind: KeptPassword,
  { accountId, again, isOnlyBind }: BindOptions,
): Promise<Connection> {
  const { url } = endpoint;
  const refused = context.servers.refusedPasswords.get(accountKey(url, bind.dn));
  const key = passwordKey(bind.password, accountId);
  const known = refused?.get(key);
  const earlier = known && known.until > Date.now() ? known.refusal : bind.refusal;
  const mark = async (refusal?: string): Promise<void> => {
    if (accountId !== undefined) return;
    await markSavedBinds(context, url, bind, refusal).catch((error: unknown) =>
      context.log.error({ err: error }, 'The state of a saved bind was not stored'),
    );
  };
  const hold = (refusal: string): Promise<void> => {
    holdPassword(context, url, bind, refusal, accountId);
    return mark(refusal);
  };
  if (earlier !== undefined && !again) {
    if (!known) holdPassword(context, url, bind, earlier, accountId);
    if (bind.refusal === undefined) await mark(earlier);
    throw new PasswordHeld(earlier);
  }
  const connection = await Connection.open(endpoint, bind).catch(async (error: unknown) => {
    // slapd does not count a bind to an account that is locked already.
    if (
      error instanceof ConnectionError &&
      error.result?.code === RESULT.invalidCredentials &&
      !saysLocked(error.result)
    )
      await hold(error.message);
    throw error;
  });
  if (connection.graceLoginsLeft !== undefined && !isOnlyBind) {
    connection.close();
    const message = `The password has expired. Grace logins left: ${connection.graceLoginsLeft}.`;
    await hold(message);
    throw new ConnectionError('bind', message, GRACE_ADVICE);
  }
  refused?.delete(key);
  if (earlier !== undefined || again) await mark(undefined);
  return connection;
}

/** `Connection.open` for every bind that the services make. */
export function openGuarded(
  context: Context,
  endpoint: Endpoint,
  bind: Bind | KeptPassword,
  options: BindOptions = {},
): Promise<Connection> {
  if (bind.kind !== 'simple') return Connection.open(endpoint, bind);
  return inBindTurn(context, endpoint, bind.dn, () => sendPassword(context, endpoint, bind, options));
}
