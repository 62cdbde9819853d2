import { z } from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { revisionParams } from '@/lib/http/params';
import { fileResponse } from '@/lib/http/responses';
import { getFileBytes } from '@/lib/services/workspaces/revisions';

export const GET = endpoint({
  summary: 'Download one file of a revision: the main one, unless a path is given',
  role: 'viewer',
  params: revisionParams,
  query: z.object({ path: z.string().optional() }),
  handle: ({ caller, params, query }) =>
    getFileBytes(caller, params.workspaceId, params.revision, query.path).then(fileResponse),
});
