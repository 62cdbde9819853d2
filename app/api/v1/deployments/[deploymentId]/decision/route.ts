import { endpoint } from '@/lib/server/endpoint';
import { deploymentParams } from '@/lib/server/params';
import { decideDeployment, decisionBody } from '@/lib/services/deploy/decisions';

export const POST = endpoint({
  summary: 'Keep or revert a deployment that awaits confirmation, or keep one that needs attention',
  role: 'admin',
  params: deploymentParams,
  body: decisionBody,
  handle: ({ caller, params, body }) => decideDeployment(caller, params.deploymentId, body),
});
