import { endpoint } from '@/lib/http/endpoint';
import { serverInput } from '@/lib/services/servers/input';
import { listServers } from '@/lib/services/servers/servers';
import { saveServer } from '@/lib/services/servers/settings';

export const GET = endpoint({
  summary: 'List the servers',
  role: 'viewer',
  handle: async ({ caller }) => ({ servers: await listServers(caller) }),
});

export const POST = endpoint({
  summary: 'Add a server',
  role: 'admin',
  body: serverInput,
  status: 201,
  handle: ({ caller, body }) => saveServer(caller, body),
});
