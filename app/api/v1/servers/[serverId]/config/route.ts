import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { explainedConfigSchema, getConfigTree } from '@/lib/services/deployments/server-config/server-config';

export const GET = endpoint({
  summary: 'A server’s cn=config as an explained tree, without secrets',
  role: 'admin',
  params: serverParams,
  answer: explainedConfigSchema,
  handle: ({ caller, params }) => getConfigTree(caller, params.serverId),
});
