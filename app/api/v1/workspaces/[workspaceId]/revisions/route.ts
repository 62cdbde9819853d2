import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import {
  listRevisions,
  newRevision,
  revisionSummarySchema,
  saveRevision,
} from '@/lib/services/workspaces/revisions';

export const GET = endpoint({
  summary: 'List the revisions, newest first',
  role: 'viewer',
  params: workspaceParams,
  answer: z.object({ revisions: z.array(revisionSummarySchema) }),
  handle: async ({ caller, params }) => ({ revisions: await listRevisions(caller, params.workspaceId) }),
});

export const POST = endpoint({
  summary: 'Save a revision, unless somebody has saved a newer one',
  role: 'editor',
  params: workspaceParams,
  body: newRevision,
  answer: revisionSummarySchema,
  status: 201,
  handle: ({ caller, params, body }) => saveRevision(caller, params.workspaceId, body),
});
