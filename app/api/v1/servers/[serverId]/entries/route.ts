import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { listQuery, searchEntries } from '@/lib/services/entries/browse';

export const GET = endpoint({
  summary: 'Search a server, or list the children of an entry',
  role: 'viewer',
  params: serverParams,
  query: listQuery,
  handle: ({ caller, params, query }) => searchEntries(caller, params.serverId, query),
});
