import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { getConfigTree } from '@/lib/services/deploy/server-config';

export const GET = endpoint({
  summary: 'A server’s cn=config as an explained tree, without secrets',
  role: 'admin',
  params: serverParams,
  handle: ({ caller, params }) => getConfigTree(caller, params.serverId),
});
