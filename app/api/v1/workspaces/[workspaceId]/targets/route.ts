import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { listTargets, targetsSchema } from '@/lib/services/deployments/targets';

export const GET = endpoint({
  summary: 'The servers and the file that a workspace can be deployed to',
  role: 'viewer',
  params: workspaceParams,
  answer: targetsSchema,
  handle: ({ caller, params }) => listTargets(caller, params.workspaceId),
});
