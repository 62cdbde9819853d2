import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { nextFreeId, nextIdQuery } from '@/lib/services/entries/browse';

export const GET = endpoint({
  summary: 'Find the next free uidNumber or gidNumber',
  role: 'viewer',
  params: serverParams,
  query: nextIdQuery,
  answer: z.object({ next: z.number() }),
  handle: ({ caller, params, query }) => nextFreeId(caller, params.serverId, query),
});
