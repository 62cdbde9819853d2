import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { pullBody, pullServer } from '@/lib/services/deploy/server-config';

export const POST = endpoint({
  summary: 'Record a server’s cn=config in a linked workspace',
  role: 'admin',
  params: serverParams,
  body: pullBody,
  handle: ({ caller, params, body }) => pullServer(caller, params.serverId, body),
});
