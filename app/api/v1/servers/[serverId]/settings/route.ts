import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { serverInput, serverSettingsSchema } from '@/lib/services/servers/input';
import { serverSummarySchema } from '@/lib/services/servers/servers';
import { getServerSettings, saveServer } from '@/lib/services/servers/settings';

export const GET = endpoint({
  summary: 'Read the settings of a server, without its secrets',
  role: 'admin',
  params: serverParams,
  answer: serverSettingsSchema,
  handle: ({ caller, params }) => getServerSettings(caller, params.serverId),
});

export const PUT = endpoint({
  summary: 'Replace the settings of a server',
  role: 'admin',
  params: serverParams,
  body: serverInput,
  answer: serverSummarySchema,
  handle: ({ caller, params, body }) => saveServer(caller, body, params.serverId),
});
