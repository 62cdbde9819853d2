import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { getReplication } from '@/lib/services/monitor';

export const GET = endpoint({
  summary: 'Compare a server with the other copies of its data',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => getReplication(caller, params.serverId),
});
