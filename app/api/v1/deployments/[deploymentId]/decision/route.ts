import { endpoint } from '@/lib/http/endpoint';
import { deploymentParams } from '@/lib/http/params';
import { decideDeployment, decisionBody } from '@/lib/services/deployments/decisions';
import { deploymentSchema } from '@/lib/services/deployments/records';

export const POST = endpoint({
  summary: 'Keep or revert a deployment that awaits confirmation, or keep one that needs attention',
  role: 'admin',
  params: deploymentParams,
  body: decisionBody,
  answer: deploymentSchema,
  handle: ({ caller, params, body }) => decideDeployment(caller, params.deploymentId, body),
});
