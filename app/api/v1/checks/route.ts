import { endpoint } from '@/lib/server/endpoint';
import { checkFiles } from '@/lib/services/analysis';
import { snapshotInput } from '@/lib/services/snapshot-input';

export const POST = endpoint({
  summary: 'Check files as `check --format json` does, and store nothing',
  role: 'viewer',
  body: snapshotInput,
  takesFiles: true,
  handle: ({ caller, body }) => checkFiles(caller, body),
});
