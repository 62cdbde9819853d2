import { endpoint } from '@/lib/http/endpoint';
import { uploadedDatasetSchema } from '@/lib/services/workspaces/datasets';
import { createSampleWorkspace } from '@/lib/services/workspaces/sample';

export const POST = endpoint({
  summary: 'Make a new copy of the sample workspace',
  role: 'editor',
  answer: uploadedDatasetSchema,
  status: 201,
  handle: ({ caller }) => createSampleWorkspace(caller),
});
