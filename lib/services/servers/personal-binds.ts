import type { z } from 'zod';
import { Connection } from '@/lib/slapd/connection/connection';
import type { Caller } from '../auth/caller';
import { countPasswordAttempt } from '../auth/sessions';
import { ServiceError } from '../errors';
import { connectionArguments, rememberPersonalBind, usesSavedBind } from './binds';
import { toServiceError } from './connections';
import type { personalBind } from './input';
import { readServer, summarizeServer, type ServerSummary } from './servers';

/** Tries the bind, and if the server accepts it, keeps it in memory only. */
export async function bindPersonally(
  caller: Caller,
  serverId: string,
  bind: z.infer<typeof personalBind>,
): Promise<ServerSummary> {
  const server = await readServer(caller.context.db, serverId);
  if (usesSavedBind(caller, server))
    throw new ServiceError('conflict', `Your role uses the saved bind of ${server.name}.`);
  const identity = bind.kind === 'simple' ? bind.dn.toLowerCase() : '';
  const refundAttempt = await countPasswordAttempt(caller, `${caller.account.id} ${serverId} ${identity}`);
  const connection = await Connection.open(...connectionArguments(server, bind)).catch((error: unknown) => {
    throw toServiceError(error);
  });
  connection.close();
  await refundAttempt();
  rememberPersonalBind(caller, server, bind);
  return summarizeServer(caller, server);
}
