import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { diskPlanBody, planWrite } from '@/lib/services/deployments/disk/disk';
import { reviewSchema } from '@/lib/services/deployments/review/review-schema';

export const POST = endpoint({
  summary: 'Plan a write to the files that `serve FILE` opened',
  role: 'admin',
  params: workspaceParams,
  body: diskPlanBody,
  answer: reviewSchema,
  handle: ({ caller, params, body }) => planWrite(caller, params.workspaceId, body.change),
});
