import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import {
  createWorkspace,
  listWorkspaces,
  newWorkspace,
  workspaceSummarySchema,
} from '@/lib/services/workspaces/workspaces';

export const GET = endpoint({
  summary: 'List the workspaces',
  role: 'viewer',
  answer: z.object({ workspaces: z.array(workspaceSummarySchema) }),
  handle: async ({ caller }) => ({ workspaces: await listWorkspaces(caller) }),
});

export const POST = endpoint({
  summary: 'Make a workspace from files',
  role: 'editor',
  body: newWorkspace,
  answer: workspaceSummarySchema,
  status: 201,
  handle: ({ caller, body }) => createWorkspace(caller, body),
});
