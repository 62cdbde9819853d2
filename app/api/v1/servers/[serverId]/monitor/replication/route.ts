import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { getReplication, replicationSchema } from '@/lib/services/monitor/monitor';

export const GET = endpoint({
  summary: 'Compare a server with the other copies of its data',
  role: 'viewer',
  params: serverParams,
  answer: replicationSchema,
  handle: ({ caller, params }) => getReplication(caller, params.serverId),
});
