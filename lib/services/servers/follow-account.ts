// Keeps the console's binds working when it changes the password or the name of their own account.
import { setTimeout as sleep } from 'node:timers/promises';
import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { dnDepth, isWithin } from '@/lib/ldap/dn/normal-dn';
import { valueOrThrow } from '@/lib/ldap/parsed';
import { comparableDn } from '@/lib/ldap/dn/comparable-dn';
import { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { readIfAllowed } from '@/lib/slapd/connection/if-allowed';
import { textOf } from '@/lib/slapd/connection/raw-entry';
import { audit } from '../audit/audit';
import type { Caller } from '../auth/caller';
import { accountKey, holdPassword, inBindTurn, openGuarded, releasePasswords } from './bind-guard';
import { connectionArguments, type KeptPassword } from './binds';
import { listKeptBinds, replaceKeptBind, type KeptBind } from './kept-binds';

const PEER_TIMEOUT_MS = 4000;
const REPLACED = 'This account’s password was changed through the console.';
const MAYBE_REPLACED = 'A change of this account’s password got no answer, so it may have another now.';

function ignoreServerFailure(error: unknown): undefined {
  if (error instanceof ConnectionError || error instanceof LdapError) return undefined;
  throw error;
}

async function readUuid(connection: Connection, dn: string): Promise<string | undefined> {
  return textOf(await readIfAllowed(connection, dn, ['entryUUID']).catch(ignoreServerFailure), 'entryUUID');
}

/** A replica or a second address has the same entry. A test server often has only the same DN. */
async function isSameAccount({ context }: Caller, connection: Connection, kept: KeptBind): Promise<boolean> {
  const { server, bind, accountId } = kept;
  if (accountKey(server.url, bind.dn) === accountKey(connection.endpoint.url, bind.dn)) return true;
  const uuid = await readUuid(connection, bind.dn);
  if (uuid === undefined) return false;
  const theirs = openGuarded(context, ...connectionArguments(server, bind), { accountId }).then(
    (peer) => readUuid(peer, bind.dn).finally(() => peer.close()),
    ignoreServerFailure,
  );
  return uuid === (await Promise.race([theirs, sleep(PEER_TIMEOUT_MS, undefined, { ref: false })]));
}

async function affectedBinds(
  caller: Caller,
  connection: Connection,
  isAffected: (dn: string) => boolean,
): Promise<KeptBind[]> {
  const named = (await listKeptBinds(caller.context)).filter(
    ({ server, bind }) => !server.sandbox && isAffected(bind.dn),
  );
  const verdicts = await Promise.all(named.map((kept) => isSameAccount(caller, connection, kept)));
  return named.filter((_, at) => verdicts[at]);
}

async function follow(caller: Caller, kept: KeptBind, bind: KeptPassword, what: string): Promise<void> {
  await replaceKeptBind(caller.context, kept, bind);
  if (kept.accountId !== undefined) return;
  const detail = `the saved bind ${bind.refusal ? 'is stopped by' : 'follows'} the new ${what} of ${kept.bind.dn}`;
  await audit(caller.context.db, caller, { action: 'server.change', target: kept.server.name, detail });
}

/** Runs a write that replaces the password of `dn`, and throws unless it does. `password` is undefined for a hash. */
export async function followingPassword(
  caller: Caller,
  connection: Connection,
  { dn, password }: { dn: string; password: string | undefined },
  write: () => Promise<unknown>,
): Promise<void> {
  const { context } = caller;
  const affected = await affectedBinds(caller, connection, (each) => comparableDn(each) === comparableDn(dn));
  const settle = async (next: string | undefined, refusal: string): Promise<void> => {
    for (const kept of affected) {
      const { server, bind, accountId } = kept;
      // Somebody else's personal bind must not learn the password that took their account from them.
      const mayFollow = next !== undefined && (accountId === undefined || accountId === caller.account.id);
      context.servers.refusedPasswords.delete(accountKey(server.url, dn));
      await follow(
        caller,
        kept,
        mayFollow ? { ...bind, password: next, refusal: undefined } : { ...bind, refusal },
        'password',
      );
    }
    // A request that is waiting for its turn still has the old password.
    for (const { server, bind, accountId } of affected)
      if (bind.password !== next) holdPassword(context, server.url, bind, refusal, accountId);
  };
  await inBindTurn(context, connection.endpoint, dn, async () => {
    await write().catch(async (error: unknown) => {
      if (error instanceof ConnectionError) await settle(undefined, MAYBE_REPLACED);
      throw error;
    });
    if (affected.length === 0) await releasePasswords(context, connection.endpoint.url, dn);
    await settle(password, REPLACED);
  });
}

/** A rootdn keeps its name and its `rootpw` when the entry of that name moves. No account is left there to lock. */
async function stillBinds({ endpoint }: Connection, bind: KeptPassword): Promise<boolean> {
  const connection = await Connection.open(endpoint, bind).catch(ignoreServerFailure);
  connection?.close();
  return connection !== undefined;
}

/** Runs a write that renames or moves the entry `from` with all below it, and throws unless it does. */
export async function followingRename(
  caller: Caller,
  connection: Connection,
  { from, to }: { from: string; to: string },
  write: () => Promise<unknown>,
): Promise<void> {
  const top = comparableDn(from);
  const affected = await affectedBinds(caller, connection, (each) => isWithin(comparableDn(each), top));
  await inBindTurn(caller.context, connection.endpoint, from, async () => {
    await write();
    if (comparableDn(to) === top) return;
    for (const kept of affected) {
      if (await stillBinds(connection, kept.bind)) continue;
      const below = valueOrThrow(parseDn(kept.bind.dn)).slice(0, -dnDepth(top));
      await follow(
        caller,
        kept,
        { ...kept.bind, dn: formatDn([...below, ...valueOrThrow(parseDn(to))]) },
        'name',
      );
    }
  });
}
