import { endpoint } from '@/lib/http/endpoint';
import { deploymentParams } from '@/lib/http/params';
import { deploymentSchema, getDeployment } from '@/lib/services/deployments/records';

export const GET = endpoint({
  summary: 'One deployment, with the state of each step',
  role: 'viewer',
  params: deploymentParams,
  answer: deploymentSchema,
  handle: ({ caller, params }) => getDeployment(caller, params.deploymentId),
});
