import type { z } from 'zod';
import { PasswordHeld } from '@/lib/slapd/connection/errors';
import type { Caller } from '../auth/caller';
import { countPasswordAttempt } from '../auth/sessions';
import { ServiceError } from '../errors';
import { openGuarded } from './bind-guard';
import { connectionArguments, rememberPersonalBind, usesSavedBind } from './binds';
import { toServiceError } from './connections';
import type { againQuery, personalBind } from './input';
import { readServer, summarizeServer, type ServerSummary } from './servers';

/** Tries the bind, and if the server accepts it, keeps it in memory only. */
export async function bindPersonally(
  caller: Caller,
  serverId: string,
  bind: z.infer<typeof personalBind>,
  { again }: Partial<z.infer<typeof againQuery>> = {},
): Promise<ServerSummary> {
  const server = await readServer(caller.context.db, serverId);
  if (usesSavedBind(caller, server))
    throw new ServiceError('conflict', `Your role uses the saved bind of ${server.name}.`);
  const identity = bind.kind === 'simple' ? bind.dn.toLowerCase() : '';
  const refundAttempt = await countPasswordAttempt(caller, `${caller.account.id} ${serverId} ${identity}`);
  const options = { accountId: caller.account.id, again };
  const connection = await openGuarded(caller.context, ...connectionArguments(server, bind), options).catch(
    (error: unknown) => {
      if (error instanceof PasswordHeld)
        throw new ServiceError('password-held', `${error.message} ${error.advice}`);
      throw toServiceError(error);
    },
  );
  connection.close();
  await refundAttempt();
  rememberPersonalBind(caller, server, bind);
  return summarizeServer(caller, server);
}
