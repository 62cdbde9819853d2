import { RESULT } from '@/lib/simulator/operations/result-codes';
import { ConfigUnreadable } from '@/lib/slapd/apply/read';
import type { BoundServer } from '@/lib/slapd/apply/types';
import { Connection } from '@/lib/slapd/connection/connection';
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { isSandboxSocket } from '@/lib/slapd/sandbox/folder';
import type { Server } from '@/lib/store/generated/client';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { connectionArguments, forgetPersonalBind, requireBind, type ChosenBind } from './binds';
import { keepIdle, takeIdle } from './pool';
import { readServer, summarizeServer, type ServerSummary } from './servers';

/** Screens retry by themselves, and each retry of a wrong password would count towards a lockout. */
const REFUSAL_PAUSE_MS = 5 * 60 * 1000;
const TEMPORARY_FAILURES: readonly (number | undefined)[] = [RESULT.busy, RESULT.unavailable];

export interface ConnectionNeeds {
  /** Needs an editor, and a server that is not read-only. */
  readonly write?: boolean;
  /** Needs an administrator, and takes the bind for cn=config. */
  readonly config?: boolean;
}

/** Turns an LDAP or connection error into a `ServiceError`. Other errors are returned unchanged. */
export function toServiceError(error: unknown): unknown {
  if (error instanceof LdapError) return new ServiceError('ldap-refused', `${error.message}.`);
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

async function connect(caller: Caller, server: Server, chosen: ChosenBind): Promise<Connection> {
  const { refusedBinds } = caller.context.servers;
  const refusal = refusedBinds.get(chosen.version);
  if (refusal && refusal.until > Date.now()) throw new ServiceError('ldap-refused', refusal.message);
  if (await isSandboxSocket(server.url))
    throw new ServiceError('forbidden', 'The socket of a sandbox is for its deployments alone.');
  try {
    return await Connection.open(...connectionArguments(server, chosen.bind));
  } catch (error) {
    if (!(error instanceof ConnectionError) || error.result?.code !== RESULT.invalidCredentials)
      throw toServiceError(error);
    if (chosen.isPersonal) {
      forgetPersonalBind(caller, server.id);
      throw new ServiceError('bind-needed', `${server.name} no longer takes your password. Bind again.`);
    }
    const message = `${error.message} ${error.advice}`;
    refusedBinds.set(chosen.version, { message, until: Date.now() + REFUSAL_PAUSE_MS });
    throw toServiceError(error);
  }
}

/** Opens a connection for work that outlives one request. The caller must close it. */
export async function openConnection(
  caller: Caller,
  serverId: string,
  needs: ConnectionNeeds = {},
): Promise<Connection> {
  return connect(caller, ...(await authorizeConnection(caller, serverId, needs)));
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
    ? connect(caller, server, chosen)
    : Connection.open({ ...endpoint, url }, bind).catch((error: unknown) => {
        throw toServiceError(error);
      }));
  return { connection, bind, server };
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
  const connection = takeIdle(memory, key) ?? (await connect(caller, server, chosen));
  try {
    return await use(connection, summarizeServer(caller, server));
  } catch (error) {
    throw toServiceError(error);
  } finally {
    keepIdle(memory, key, connection);
  }
}
