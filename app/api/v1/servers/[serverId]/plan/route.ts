import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { planBody, planChange } from '@/lib/services/deployments/deployments';

export const POST = endpoint({
  summary: 'Plan a change or a rollback of a server',
  role: 'admin',
  params: serverParams,
  body: planBody,
  handle: ({ caller, params, body }) => planChange(caller, params.serverId, body),
});
