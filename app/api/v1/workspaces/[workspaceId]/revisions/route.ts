import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { listRevisions, newRevision, saveRevision } from '@/lib/services/workspaces/revisions';

export const GET = endpoint({
  summary: 'List the revisions, newest first',
  role: 'viewer',
  params: workspaceParams,
  handle: async ({ caller, params }) => ({ revisions: await listRevisions(caller, params.workspaceId) }),
});

export const POST = endpoint({
  summary: 'Save a revision, unless somebody has saved a newer one',
  role: 'editor',
  params: workspaceParams,
  body: newRevision,
  status: 201,
  handle: ({ caller, params, body }) => saveRevision(caller, params.workspaceId, body),
});
