import { endpoint } from '@/lib/http/endpoint';
import { revisionParams } from '@/lib/http/params';
import {
  baseRevisionBody,
  restoreRevision,
  revisionSummarySchema,
} from '@/lib/services/workspaces/revisions';

export const POST = endpoint({
  summary: 'Add a new revision with the files of this one',
  role: 'editor',
  params: revisionParams,
  body: baseRevisionBody,
  answer: revisionSummarySchema,
  status: 201,
  handle: ({ caller, params, body }) => restoreRevision(caller, params.workspaceId, params.revision, body),
});
