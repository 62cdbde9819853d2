import { endpoint } from '@/lib/http/endpoint';
import { checkReportSchema } from '@/lib/services/answers/config';
import { checkFiles } from '@/lib/services/workspaces/analysis';
import { snapshotInput } from '@/lib/services/workspaces/snapshot-input';

export const POST = endpoint({
  summary: 'Check files as `check --format json` does, and store nothing',
  role: 'viewer',
  body: snapshotInput,
  takesFiles: true,
  answer: checkReportSchema,
  handle: ({ caller, body }) => checkFiles(caller, body),
});
