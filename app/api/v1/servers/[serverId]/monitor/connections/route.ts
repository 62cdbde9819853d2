import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { listClients } from '@/lib/services/monitor';

export const GET = endpoint({
  summary: 'List the clients that are connected to a server',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => listClients(caller, params.serverId),
});
