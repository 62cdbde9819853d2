import { endpoint } from '@/lib/http/endpoint';
import { createWorkspace, listWorkspaces, newWorkspace } from '@/lib/services/workspaces/workspaces';

export const GET = endpoint({
  summary: 'List the workspaces',
  role: 'viewer',
  handle: async ({ caller }) => ({ workspaces: await listWorkspaces(caller) }),
});

export const POST = endpoint({
  summary: 'Make a workspace from files',
  role: 'editor',
  body: newWorkspace,
  status: 201,
  handle: ({ caller, body }) => createWorkspace(caller, body),
});
