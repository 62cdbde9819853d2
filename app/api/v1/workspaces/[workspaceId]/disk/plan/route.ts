import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { diskPlanBody, planWrite } from '@/lib/services/deployments/disk/disk';

export const POST = endpoint({
  summary: 'Plan a write to the files that `serve FILE` opened',
  role: 'admin',
  params: workspaceParams,
  body: diskPlanBody,
  handle: ({ caller, params, body }) => planWrite(caller, params.workspaceId, body.change),
});
