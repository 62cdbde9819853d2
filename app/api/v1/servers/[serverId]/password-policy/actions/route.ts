import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { accountAction, actOnAccount } from '@/lib/services/servers/entry-facts';

export const POST = endpoint({
  summary: 'Unlock an account, or make it change its password',
  role: 'editor',
  params: serverParams,
  body: accountAction,
  handle: ({ caller, params, body }) => actOnAccount(caller, params.serverId, body),
});
