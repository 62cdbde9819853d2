import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { downloadResponse } from '@/lib/http/responses';
import { exportWorkspace } from '@/lib/services/workspaces/archives';

export const GET = endpoint({
  summary: 'Download the workspace with its history and its dataset',
  role: 'editor',
  params: workspaceParams,
  handle: async ({ caller, params: { workspaceId } }) =>
    downloadResponse(await exportWorkspace(caller, workspaceId), 'application/gzip', 'workspace.jsonl.gz'),
});
