import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { listDeployments, newDeployment, startDeployment } from '@/lib/services/deployments/deployments';
import { deploymentSchema } from '@/lib/services/deployments/records';

export const GET = endpoint({
  summary: 'A server’s deployments, the newest first',
  role: 'viewer',
  params: serverParams,
  answer: z.object({ deployments: z.array(deploymentSchema) }),
  handle: async ({ caller, params }) => ({ deployments: await listDeployments(caller, params.serverId) }),
});

export const POST = endpoint({
  summary: 'Start to apply a planned change',
  role: 'admin',
  params: serverParams,
  body: newDeployment,
  answer: deploymentSchema,
  status: 201,
  handle: ({ caller, params, body }) => startDeployment(caller, params.serverId, body),
});
