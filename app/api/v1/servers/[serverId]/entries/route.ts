import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { entryListSchema, listQuery, searchEntries } from '@/lib/services/entries/browse';

export const GET = endpoint({
  summary: 'Search a server, or list the children of an entry',
  role: 'viewer',
  params: serverParams,
  query: listQuery,
  answer: entryListSchema,
  handle: ({ caller, params, query }) => searchEntries(caller, params.serverId, query),
});
