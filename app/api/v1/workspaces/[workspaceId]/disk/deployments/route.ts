import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { newWrite, writeToDisk } from '@/lib/services/deployments/disk/disk';
import { deploymentSchema } from '@/lib/services/deployments/records';

export const POST = endpoint({
  summary: 'Write a planned change to those files',
  role: 'admin',
  params: workspaceParams,
  body: newWrite,
  answer: deploymentSchema,
  status: 201,
  handle: ({ caller, params, body }) => writeToDisk(caller, params.workspaceId, body),
});
