import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { adoptBody, adoptDrift } from '@/lib/services/deploy/server-config';

export const POST = endpoint({
  summary: 'Accept what was changed behind the console’s back',
  role: 'admin',
  params: serverParams,
  body: adoptBody,
  handle: ({ caller, params, body }) => adoptDrift(caller, params.serverId, body),
});
