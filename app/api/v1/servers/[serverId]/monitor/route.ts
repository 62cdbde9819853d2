import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { getMonitorStatus } from '@/lib/services/monitor/monitor';

export const GET = endpoint({
  summary: 'Read the counters and databases of a server',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => getMonitorStatus(caller, params.serverId),
});
