import { download } from '@/lib/http/answer';
import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { exportWorkspace } from '@/lib/services/workspaces/archives';

export const GET = endpoint({
  summary: 'Download the workspace with its history and its dataset',
  role: 'editor',
  params: workspaceParams,
  answer: { download: ['application/gzip'] },
  handle: async ({ caller, params: { workspaceId } }) =>
    download(await exportWorkspace(caller, workspaceId), 'application/gzip', 'workspace.jsonl.gz'),
});
