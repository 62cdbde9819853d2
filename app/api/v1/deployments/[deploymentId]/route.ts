import { endpoint } from '@/lib/server/endpoint';
import { deploymentParams } from '@/lib/server/params';
import { getDeployment } from '@/lib/services/deploy/records';

export const GET = endpoint({
  summary: 'One deployment, with the state of each step',
  role: 'viewer',
  params: deploymentParams,
  handle: ({ caller, params }) => getDeployment(caller, params.deploymentId),
});
