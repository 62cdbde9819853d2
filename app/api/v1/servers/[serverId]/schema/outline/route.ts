import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { getSchemaOutline } from '@/lib/services/servers/schema';

export const GET = endpoint({
  summary: 'Read the schema of a server, with inheritance and uses',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => getSchemaOutline(caller, params.serverId),
});
