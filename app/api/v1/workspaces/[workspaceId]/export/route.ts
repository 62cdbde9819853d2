import { endpoint } from '@/lib/server/endpoint';
import { workspaceParams } from '@/lib/server/params';
import { downloadResponse } from '@/lib/server/responses';
import { exportWorkspace } from '@/lib/services/archives';

export const GET = endpoint({
  summary: 'Download the workspace with its history and its dataset',
  role: 'editor',
  params: workspaceParams,
  handle: async ({ caller, params: { workspaceId } }) =>
    downloadResponse(await exportWorkspace(caller, workspaceId), 'application/gzip', 'workspace.jsonl.gz'),
});
