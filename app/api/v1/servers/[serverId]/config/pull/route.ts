import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import {
  pullBody,
  pullResultSchema,
  pullServer,
} from '@/lib/services/deployments/server-config/server-config';

export const POST = endpoint({
  summary: 'Record a server’s cn=config in a linked workspace',
  role: 'admin',
  params: serverParams,
  body: pullBody,
  answer: pullResultSchema,
  handle: ({ caller, params, body }) => pullServer(caller, params.serverId, body),
});
