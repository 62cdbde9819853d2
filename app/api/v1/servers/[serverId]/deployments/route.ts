import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { listDeployments, newDeployment, startDeployment } from '@/lib/services/deploy/deployments';

export const GET = endpoint({
  summary: 'A server’s deployments, the newest first',
  role: 'viewer',
  params: serverParams,
  handle: async ({ caller, params }) => ({ deployments: await listDeployments(caller, params.serverId) }),
});

export const POST = endpoint({
  summary: 'Start to apply a planned change',
  role: 'admin',
  params: serverParams,
  body: newDeployment,
  status: 201,
  handle: ({ caller, params, body }) => startDeployment(caller, params.serverId, body),
});
