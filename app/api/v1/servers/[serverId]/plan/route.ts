import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { planBody, planChange } from '@/lib/services/deployments/deployments';
import { reviewSchema } from '@/lib/services/deployments/review/review-schema';

export const POST = endpoint({
  summary: 'Plan a change or a rollback of a server',
  role: 'admin',
  params: serverParams,
  body: planBody,
  answer: reviewSchema,
  handle: ({ caller, params, body }) => planChange(caller, params.serverId, body),
});
