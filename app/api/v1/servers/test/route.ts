import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { againQuery, serverInput } from '@/lib/services/servers/input';
import { serverTestSchema, testServer } from '@/lib/services/servers/settings';

export const POST = endpoint({
  summary: 'Try the settings of a server step by step, without saving them',
  role: 'admin',
  query: serverParams.partial().extend(againQuery.shape),
  body: serverInput,
  answer: serverTestSchema,
  handle: ({ caller, query, body }) => testServer(caller, body, query.serverId, { again: query.again }),
});
