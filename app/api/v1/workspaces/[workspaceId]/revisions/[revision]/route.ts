import { endpoint } from '@/lib/server/endpoint';
import { revisionParams } from '@/lib/server/params';
import { getRevision } from '@/lib/services/revisions';

export const GET = endpoint({
  summary: 'Read a revision with its files',
  role: 'viewer',
  params: revisionParams,
  handle: ({ caller, params }) => getRevision(caller, params.workspaceId, params.revision),
});
