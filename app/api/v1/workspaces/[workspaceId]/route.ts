import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import {
  deleteWorkspace,
  getWorkspace,
  newWorkspace,
  renameWorkspace,
  workspaceSummarySchema,
} from '@/lib/services/workspaces/workspaces';

export const GET = endpoint({
  summary: 'Describe a workspace, its newest revision and its dataset',
  role: 'viewer',
  params: workspaceParams,
  answer: workspaceSummarySchema,
  handle: ({ caller, params }) => getWorkspace(caller, params.workspaceId),
});

export const PATCH = endpoint({
  summary: 'Rename a workspace',
  role: 'editor',
  params: workspaceParams,
  body: newWorkspace.pick({ name: true }),
  answer: workspaceSummarySchema,
  handle: ({ caller, params, body }) => renameWorkspace(caller, params.workspaceId, body.name),
});

export const DELETE = endpoint({
  summary: 'Delete a workspace with its history and dataset',
  role: 'admin',
  params: workspaceParams,
  answer: 'no-content',
  handle: ({ caller, params }) => deleteWorkspace(caller, params.workspaceId),
});
