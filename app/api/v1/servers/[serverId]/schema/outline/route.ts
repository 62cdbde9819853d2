import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { getSchemaOutline } from '@/lib/services/server-schema';

export const GET = endpoint({
  summary: 'Read the schema of a server, with inheritance and uses',
  role: 'viewer',
  params: serverParams,
  handle: ({ caller, params }) => getSchemaOutline(caller, params.serverId),
});
