import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { listTargets } from '@/lib/services/deployments/targets';

export const GET = endpoint({
  summary: 'The servers and the file that a workspace can be deployed to',
  role: 'viewer',
  params: workspaceParams,
  handle: ({ caller, params }) => listTargets(caller, params.workspaceId),
});
