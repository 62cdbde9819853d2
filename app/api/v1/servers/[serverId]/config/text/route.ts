import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { configTextSchema, getConfigText } from '@/lib/services/deployments/server-config/server-config';

export const GET = endpoint({
  summary: 'A server’s cn=config as text, without secrets',
  role: 'admin',
  params: serverParams,
  answer: configTextSchema,
  handle: ({ caller, params }) => getConfigText(caller, params.serverId),
});
