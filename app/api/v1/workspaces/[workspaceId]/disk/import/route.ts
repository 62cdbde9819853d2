import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { readDiskAgain } from '@/lib/services/deployments/disk/disk';

export const POST = endpoint({
  summary: 'Record what somebody else wrote to those files',
  role: 'admin',
  params: workspaceParams,
  answer: 'no-content',
  handle: ({ caller, params }) => readDiskAgain(caller, params.workspaceId),
});
