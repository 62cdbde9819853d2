import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { monitorStatusSchema } from '@/lib/services/answers/monitor';
import { getMonitorStatus } from '@/lib/services/monitor/monitor';

export const GET = endpoint({
  summary: 'Read the counters and databases of a server',
  role: 'viewer',
  params: serverParams,
  answer: monitorStatusSchema,
  handle: ({ caller, params }) => getMonitorStatus(caller, params.serverId),
});
