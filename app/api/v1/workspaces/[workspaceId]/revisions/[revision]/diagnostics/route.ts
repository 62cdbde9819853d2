import { endpoint } from '@/lib/http/endpoint';
import { revisionParams } from '@/lib/http/params';
import { checkReportSchema } from '@/lib/services/answers/config';
import { checkRevision } from '@/lib/services/workspaces/analysis';

export const GET = endpoint({
  summary: 'Check a revision as `check --format json` does',
  role: 'viewer',
  params: revisionParams,
  answer: checkReportSchema,
  handle: ({ caller, params }) => checkRevision(caller, params.workspaceId, params.revision),
});
