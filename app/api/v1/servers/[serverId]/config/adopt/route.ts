import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { adoptBody, adoptDrift } from '@/lib/services/deployments/server-config/server-config';

export const POST = endpoint({
  summary: 'Accept what was changed behind the console’s back',
  role: 'admin',
  params: serverParams,
  body: adoptBody,
  answer: 'no-content',
  handle: ({ caller, params, body }) => adoptDrift(caller, params.serverId, body),
});
