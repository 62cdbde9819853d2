import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { monitorSampleSchema } from '@/lib/services/answers/monitor';
import { getMonitorHistory, historyQuery } from '@/lib/services/monitor/monitor-history';

export const GET = endpoint({
  summary: 'Read the stored counters of a server, oldest first',
  role: 'viewer',
  params: serverParams,
  query: historyQuery,
  answer: z.object({ samples: z.array(monitorSampleSchema) }),
  handle: ({ caller, params, query }) => getMonitorHistory(caller, params.serverId, query),
});
