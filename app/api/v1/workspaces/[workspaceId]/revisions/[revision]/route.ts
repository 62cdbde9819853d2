import { endpoint } from '@/lib/http/endpoint';
import { revisionParams } from '@/lib/http/params';
import { getRevision, revisionSchema } from '@/lib/services/workspaces/revisions';

export const GET = endpoint({
  summary: 'Read a revision with its files',
  role: 'viewer',
  params: revisionParams,
  answer: revisionSchema,
  handle: ({ caller, params }) => getRevision(caller, params.workspaceId, params.revision),
});
