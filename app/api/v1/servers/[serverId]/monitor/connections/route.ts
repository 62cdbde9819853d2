import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { listClients } from '@/lib/services/monitor/monitor';

export const GET = endpoint({
  summary: 'List the clients that are connected to a server',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => listClients(caller, params.serverId),
});
