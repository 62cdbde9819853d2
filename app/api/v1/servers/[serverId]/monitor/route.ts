import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { getMonitorStatus } from '@/lib/services/monitor';

export const GET = endpoint({
  summary: 'Read the counters and databases of a server',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => getMonitorStatus(caller, params.serverId),
});
