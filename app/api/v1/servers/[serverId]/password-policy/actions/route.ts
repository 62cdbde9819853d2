import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { accountAction, actOnAccount } from '@/lib/services/servers/entry-facts';

export const POST = endpoint({
  summary: 'Unlock an account, or make it change its password',
  role: 'editor',
  params: serverParams,
  body: accountAction,
  answer: 'no-content',
  handle: ({ caller, params, body }) => actOnAccount(caller, params.serverId, body),
});
