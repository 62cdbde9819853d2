import { endpoint } from '@/lib/http/endpoint';
import { deploymentParams } from '@/lib/http/params';
import { getDeployment } from '@/lib/services/deployments/records';

export const GET = endpoint({
  summary: 'One deployment, with the state of each step',
  role: 'viewer',
  params: deploymentParams,
  handle: ({ caller, params }) => getDeployment(caller, params.deploymentId),
});
