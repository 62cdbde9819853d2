import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { getServer, serverSummarySchema } from '@/lib/services/servers/servers';
import { deleteServer } from '@/lib/services/servers/settings';

export const GET = endpoint({
  summary: 'Describe a server, and how the caller binds to it',
  role: 'viewer',
  params: serverParams,
  answer: serverSummarySchema,
  handle: ({ caller, params }) => getServer(caller, params.serverId),
});

export const DELETE = endpoint({
  summary: 'Remove a server from the console',
  role: 'admin',
  params: serverParams,
  answer: 'no-content',
  handle: ({ caller, params }) => deleteServer(caller, params.serverId),
});
