import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { passwordBody, testEntryPassword } from '@/lib/services/entries/passwords';
import { againQuery } from '@/lib/services/servers/input';

export const POST = endpoint({
  summary: 'Try to bind as an entry',
  role: 'editor',
  params: serverParams,
  query: againQuery,
  body: passwordBody,
  answer: z.object({
    accepted: z.boolean(),
    reason: z.string().optional(),
    isHeld: z.boolean().optional().describe('The password was refused before, and was not sent again.'),
  }),
  handle: ({ caller, params, query, body }) => testEntryPassword(caller, params.serverId, body, query),
});
