import { endpoint } from '@/lib/server/endpoint';
import { workspaceParams } from '@/lib/server/params';
import { listTargets } from '@/lib/services/deploy/targets';

export const GET = endpoint({
  summary: 'The servers and the file that a workspace can be deployed to',
  role: 'viewer',
  params: workspaceParams,
  handle: ({ caller, params }) => listTargets(caller, params.workspaceId),
});
