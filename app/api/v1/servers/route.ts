import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverInput } from '@/lib/services/servers/input';
import { listServers, serverSummarySchema } from '@/lib/services/servers/servers';
import { saveServer } from '@/lib/services/servers/settings';

export const GET = endpoint({
  summary: 'List the servers',
  role: 'viewer',
  answer: z.object({ servers: z.array(serverSummarySchema) }),
  handle: async ({ caller }) => ({ servers: await listServers(caller) }),
});

export const POST = endpoint({
  summary: 'Add a server',
  role: 'admin',
  body: serverInput,
  answer: serverSummarySchema,
  status: 201,
  handle: ({ caller, body }) => saveServer(caller, body),
});
