import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { countSubtree, deleteSubtree, deletionQuery, subtreeQuery } from '@/lib/services/entries/changes';

export const GET = endpoint({
  summary: 'Count an entry and all below it',
  role: 'viewer',
  params: serverParams,
  query: subtreeQuery,
  handle: ({ caller, params, query }) => countSubtree(caller, params.serverId, query.dn),
});

export const DELETE = endpoint({
  summary: 'Delete an entry and all below it',
  role: 'editor',
  params: serverParams,
  query: deletionQuery,
  handle: ({ caller, params, query }) => deleteSubtree(caller, params.serverId, query),
});
