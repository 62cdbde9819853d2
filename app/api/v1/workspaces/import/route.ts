import { readBody } from '@/lib/server/body';
import { endpoint } from '@/lib/server/endpoint';
import { importWorkspace } from '@/lib/services/archives';
import { MAX_ARCHIVE_BYTES } from '@/lib/workspace/limits';

export const POST = endpoint({
  summary: 'Make a workspace from the exported one that is the body',
  role: 'editor',
  upload: 'application/gzip',
  status: 201,
  handle: async ({ caller, request }) =>
    importWorkspace(caller, await readBody(request, 'The file', MAX_ARCHIVE_BYTES)),
});
