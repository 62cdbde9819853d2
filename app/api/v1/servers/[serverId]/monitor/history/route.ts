import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { getMonitorHistory, historyQuery } from '@/lib/services/monitor/monitor-history';

export const GET = endpoint({
  summary: 'Read the stored counters of a server, oldest first',
  role: 'viewer',
  params: serverParams,
  query: historyQuery,
  handle: ({ caller, params, query }) => getMonitorHistory(caller, params.serverId, query),
});
