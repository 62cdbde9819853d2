import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { serverInput } from '@/lib/services/servers/input';
import { getServerSettings, saveServer } from '@/lib/services/servers/settings';

export const GET = endpoint({
  summary: 'Read the settings of a server, without its secrets',
  role: 'admin',
  params: serverParams,
  handle: ({ caller, params }) => getServerSettings(caller, params.serverId),
});

export const PUT = endpoint({
  summary: 'Replace the settings of a server',
  role: 'admin',
  params: serverParams,
  body: serverInput,
  handle: ({ caller, params, body }) => saveServer(caller, body, params.serverId),
});
