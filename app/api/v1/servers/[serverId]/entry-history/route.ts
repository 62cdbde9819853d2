import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { entryHistorySchema } from '@/lib/services/answers/directory';
import { getEntryHistory } from '@/lib/services/entries/entry-history';
import { dnQuery } from '@/lib/services/validate';

export const GET = endpoint({
  summary: 'Read from the access log who changed an entry and when',
  role: 'viewer',
  params: serverParams,
  query: dnQuery,
  answer: z.object({
    history: entryHistorySchema.optional().describe('Absent if no access log covers the entry.'),
  }),
  handle: async ({ caller, params, query }) => ({
    history: await getEntryHistory(caller, params.serverId, query.dn),
  }),
});
