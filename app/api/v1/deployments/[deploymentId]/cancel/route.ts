import { endpoint } from '@/lib/http/endpoint';
import { deploymentParams } from '@/lib/http/params';
import { cancelDeployment } from '@/lib/services/deployments/decisions';
import { deploymentSchema } from '@/lib/services/deployments/records';

export const POST = endpoint({
  summary: 'Stop a deployment that is being applied, and take back what is not kept yet',
  role: 'admin',
  params: deploymentParams,
  answer: deploymentSchema,
  handle: ({ caller, params }) => cancelDeployment(caller, params.deploymentId),
});
