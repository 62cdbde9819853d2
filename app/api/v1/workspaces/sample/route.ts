import { endpoint } from '@/lib/server/endpoint';
import { createSampleWorkspace } from '@/lib/services/sample';

export const POST = endpoint({
  summary: 'Make a new copy of the sample workspace',
  role: 'editor',
  status: 201,
  handle: ({ caller }) => createSampleWorkspace(caller),
});
