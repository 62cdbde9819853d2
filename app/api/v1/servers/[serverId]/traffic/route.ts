import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { takenTrafficSchema, takeTraffic, takeTrafficBody } from '@/lib/services/entries/server-traffic';

export const POST = endpoint({
  summary: "Make a server's accesslog the traffic of a workspace",
  role: 'editor',
  params: serverParams,
  body: takeTrafficBody,
  answer: takenTrafficSchema,
  handle: ({ caller, params, body, request }) => takeTraffic(caller, params.serverId, body, request.signal),
});
