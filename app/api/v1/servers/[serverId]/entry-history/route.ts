import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { entryQuery, getEntryHistory } from '@/lib/services/servers/entry-facts';

export const GET = endpoint({
  summary: 'Read from the access log who changed an entry and when',
  role: 'viewer',
  params: serverParams,
  query: entryQuery,
  handle: async ({ caller, params, query }) => ({
    history: await getEntryHistory(caller, params.serverId, query.dn),
  }),
});
