import { RESULT } from '@/lib/simulator/operations/result-codes';
import { ConfigUnreadable } from '@/lib/slapd/apply/read';
import type { BoundServer } from '@/lib/slapd/apply/types';
import { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, isPasswordRefusal, LdapError, PasswordHeld } from '@/lib/slapd/connection/errors';
import { explainRefusal } from '@/lib/slapd/connection/refusal';
import { isSandboxSocket } from '@/lib/slapd/sandbox/folder';
import type { Server } from '@/lib/store/generated/client';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { openGuarded } from './bind-guard';
import { connectionArguments, forgetPersonalBind, hasSameLogin, requireBind, type ChosenBind } from './binds';
import { keepIdle, takeIdle } from './pool';
import { readServer, summarizeServer, type ServerSummary } from './servers';

const SAVED_BIND_ADVICE = 'An administrator can correct or test the saved bind under Connection.';
const TEMPORARY_FAILURES: readonly (number | undefined)[] = [RESULT.busy, RESULT.unavailable];

export interface ConnectionNeeds {
  /** Needs an editor, and a server that is not read-only. */
  readonly write?: boolean;
  /** Needs an administrator, and takes the bind for cn=config. */
  readonly config?: boolean;
}

/** Turns an LDAP or connection error into a `ServiceError`. Other errors are returned unchanged. */
export function toServiceError(error: unknown, { write }: ConnectionNeeds = {}): unknown {
  if (error instanceof LdapError)
    return new ServiceError('ldap-refused', explainRefusal(error.result, write ? 'write' : 'read'));
  if (error instanceof ConfigUnreadable) return new ServiceError('ldap-refused', error.message);
  if (!(error instanceof ConnectionError)) return error;
  const isRefusal = error.step === 'bind' && !TEMPORARY_FAILURES.includes(error.result?.code);
  return new ServiceError(
    isRefusal ? 'ldap-refused' : 'server-unreachable',
    `${error.message} ${error.advice}`,
  );
}

async function authorizeConnection(
  caller: Caller,
  id: string,
  needs: ConnectionNeeds,
): Promise<[Server, ChosenBind]> {
  if (needs.write) requireRole(caller, 'editor');
  if (needs.config) requireRole(caller, 'admin');
  const server = await readServer(caller.context.db, id);
  if (needs.write && server.readOnly)
    throw new ServiceError('forbidden', `${server.name} is read-only in this console.`);
  return [server, requireBind(caller, server, needs.config ? 'configBind' : 'bind')];
}

async function connect(
  caller: Caller,
  needs: ConnectionNeeds,
  server: Server,
  chosen: ChosenBind,
): Promise<Connection> {
  if (await isSandboxSocket(server.url))
    throw new ServiceError('forbidden', 'The socket of a sandbox is for its deployments alone.');
  const accountId = chosen.isPersonal ? caller.account.id : undefined;
  try {
    return await openGuarded(caller.context, ...connectionArguments(server, chosen.bind), { accountId });
  } catch (error) {
    const isHeld = error instanceof PasswordHeld;
    if (!isPasswordRefusal(error)) throw toServiceError(error);
    // The bind may have followed a change of its account while this request waited for its turn.
    const [latestServer, latest] = await authorizeConnection(caller, server.id, needs);
    if (!hasSameLogin(latest.bind, chosen.bind)) return connect(caller, needs, latestServer, latest);
    if (!chosen.isPersonal)
      throw new ServiceError('ldap-refused', `${error.message} ${isHeld ? SAVED_BIND_ADVICE : error.advice}`);
    forgetPersonalBind(caller, server.id);
    throw new ServiceError('bind-needed', `${server.name} no longer takes your password. Bind again.`);
  }
}

/** Opens a connection for work that outlives one request. The caller must close it. */
export async function openConnection(
  caller: Caller,
  serverId: string,
  needs: ConnectionNeeds = {},
): Promise<Connection> {
  return connect(caller, needs, ...(await authorizeConnection(caller, serverId, needs)));
}

/** Opens a connection to cn=config. The caller must close it, and must check all that it writes to a sandbox. */
export async function openForDeployment(
  caller: Caller,
  serverId: string,
  { write }: Pick<ConnectionNeeds, 'write'>,
): Promise<BoundServer & { server: Server }> {
  const [server, chosen] = await authorizeConnection(caller, serverId, { write, config: true });
  const [endpoint, bind] = connectionArguments(server, chosen.bind);
  const url = caller.context.servers.sandboxes.get(serverId)?.socketUrl;
  const connection = await (url === undefined
    ? connect(caller, { write, config: true }, server, chosen)
    : Connection.open({ ...endpoint, url }, bind).catch((error: unknown) => {
        throw toServiceError(error);
      }));
  const accountId = chosen.isPersonal ? caller.account.id : undefined;
  const open = (again: boolean): Promise<Connection> =>
    openGuarded(caller.context, connection.endpoint, bind, { accountId, again });
  return { connection, bind, open, server };
}

/** Runs `use` with a pooled connection that has the caller's bind. Nobody else gets it until `use` ends. */
export async function withConnection<T>(
  caller: Caller,
  serverId: string,
  needs: ConnectionNeeds,
  use: (connection: Connection, server: ServerSummary) => Promise<T>,
): Promise<T> {
  const [server, chosen] = await authorizeConnection(caller, serverId, needs);
  const memory = caller.context.servers;
  const key = `${caller.account.id}/${chosen.version}`;
  const connection = takeIdle(memory, key) ?? (await connect(caller, needs, server, chosen));
  try {
    return await use(connection, summarizeServer(caller, server));
  } catch (error) {
    throw toServiceError(error, needs);
  } finally {
    keepIdle(memory, key, connection);
  }
}
