import { readBody } from '@/lib/http/body';
import { endpoint } from '@/lib/http/endpoint';
import { importWorkspace } from '@/lib/services/workspaces/archives';
import { uploadedDatasetSchema } from '@/lib/services/workspaces/datasets';
import { MAX_ARCHIVE_BYTES } from '@/lib/workspace/limits';

export const POST = endpoint({
  summary: 'Make a workspace from the exported one that is the body',
  role: 'editor',
  upload: 'application/gzip',
  answer: uploadedDatasetSchema,
  status: 201,
  handle: async ({ caller, request }) =>
    importWorkspace(caller, await readBody(request, 'The file', MAX_ARCHIVE_BYTES)),
});
