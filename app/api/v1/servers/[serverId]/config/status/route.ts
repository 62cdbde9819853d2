import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { configStatusSchema, getConfigStatus } from '@/lib/services/deployments/server-config/server-config';

export const GET = endpoint({
  summary: 'Whether a server runs from a file, which workspace follows it, and its drift',
  role: 'admin',
  params: serverParams,
  answer: configStatusSchema,
  handle: ({ caller, params }) => getConfigStatus(caller, params.serverId),
});
