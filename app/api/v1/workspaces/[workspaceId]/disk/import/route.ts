import { endpoint } from '@/lib/server/endpoint';
import { workspaceParams } from '@/lib/server/params';
import { readDiskAgain } from '@/lib/services/deploy/disk';

export const POST = endpoint({
  summary: 'Record what somebody else wrote to those files',
  role: 'admin',
  params: workspaceParams,
  handle: ({ caller, params }) => readDiskAgain(caller, params.workspaceId),
});
