import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { passwordBody, setEntryPassword } from '@/lib/services/entries/passwords';

export const PUT = endpoint({
  summary: 'Set the password of an entry',
  role: 'editor',
  params: serverParams,
  body: passwordBody,
  answer: 'no-content',
  handle: ({ caller, params, body }) => setEntryPassword(caller, params.serverId, body),
});
