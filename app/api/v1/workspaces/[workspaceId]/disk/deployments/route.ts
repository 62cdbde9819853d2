import { endpoint } from '@/lib/server/endpoint';
import { workspaceParams } from '@/lib/server/params';
import { newWrite, writeToDisk } from '@/lib/services/deploy/disk';

export const POST = endpoint({
  summary: 'Write a planned change to those files',
  role: 'admin',
  params: workspaceParams,
  body: newWrite,
  status: 201,
  handle: ({ caller, params, body }) => writeToDisk(caller, params.workspaceId, body),
});
