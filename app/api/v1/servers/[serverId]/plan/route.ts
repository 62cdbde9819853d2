import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { planBody, planChange } from '@/lib/services/deploy/deployments';

export const POST = endpoint({
  summary: 'Plan a change or a rollback of a server',
  role: 'admin',
  params: serverParams,
  body: planBody,
  handle: ({ caller, params, body }) => planChange(caller, params.serverId, body),
});
