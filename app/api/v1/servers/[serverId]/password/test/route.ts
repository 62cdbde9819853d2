import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { passwordBody, testEntryPassword } from '@/lib/services/entries/passwords';

export const POST = endpoint({
  summary: 'Try to bind as an entry',
  role: 'editor',
  params: serverParams,
  body: passwordBody,
  answer: z.object({ accepted: z.boolean(), reason: z.string().optional() }),
  handle: ({ caller, params, body }) => testEntryPassword(caller, params.serverId, body),
});
