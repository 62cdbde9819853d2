import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { clientListSchema } from '@/lib/services/answers/monitor';
import { listClients } from '@/lib/services/monitor/monitor';

export const GET = endpoint({
  summary: 'List the clients that are connected to a server',
  role: 'viewer',
  params: serverParams,
  answer: clientListSchema,
  handle: ({ caller, params }) => listClients(caller, params.serverId),
});
