import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { getConfigStatus } from '@/lib/services/deploy/server-config';

export const GET = endpoint({
  summary: 'Whether a server runs from a file, which workspace follows it, and its drift',
  role: 'admin',
  params: serverParams,
  handle: ({ caller, params }) => getConfigStatus(caller, params.serverId),
});
