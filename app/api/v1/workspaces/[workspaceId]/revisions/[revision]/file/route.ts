import { z } from 'zod';
import { endpoint } from '@/lib/server/endpoint';
import { revisionParams } from '@/lib/server/params';
import { fileResponse } from '@/lib/server/responses';
import { getFileBytes } from '@/lib/services/revisions';

export const GET = endpoint({
  summary: 'Download one file of a revision: the main one, unless a path is given',
  role: 'viewer',
  params: revisionParams,
  query: z.object({ path: z.string().optional() }),
  handle: ({ caller, params, query }) =>
    getFileBytes(caller, params.workspaceId, params.revision, query.path).then(fileResponse),
});
