import * as z from 'zod';
import { download } from '@/lib/http/answer';
import { endpoint } from '@/lib/http/endpoint';
import { revisionParams } from '@/lib/http/params';
import { getFileBytes } from '@/lib/services/workspaces/revisions';

export const GET = endpoint({
  summary: 'Download one file of a revision: the main one, unless a path is given',
  role: 'viewer',
  params: revisionParams,
  query: z.object({ path: z.string().optional() }),
  answer: { download: ['text/plain'] },
  handle: async ({ caller, params, query }) =>
    download(await getFileBytes(caller, params.workspaceId, params.revision, query.path), 'text/plain'),
});
