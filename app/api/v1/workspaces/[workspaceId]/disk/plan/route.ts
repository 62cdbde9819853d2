import { endpoint } from '@/lib/server/endpoint';
import { workspaceParams } from '@/lib/server/params';
import { diskPlanBody, planWrite } from '@/lib/services/deploy/disk';

export const POST = endpoint({
  summary: 'Plan a write to the files that `serve FILE` opened',
  role: 'admin',
  params: workspaceParams,
  body: diskPlanBody,
  handle: ({ caller, params, body }) => planWrite(caller, params.workspaceId, body.change),
});
