import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { accountActionBody, actOnAccount } from '@/lib/services/entries/password-policy';

export const POST = endpoint({
  summary: 'Unlock an account, or make it change its password',
  role: 'editor',
  params: serverParams,
  body: accountActionBody,
  answer: 'no-content',
  handle: ({ caller, params, body }) => actOnAccount(caller, params.serverId, body),
});
