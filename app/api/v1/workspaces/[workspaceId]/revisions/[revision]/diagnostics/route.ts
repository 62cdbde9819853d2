import { endpoint } from '@/lib/server/endpoint';
import { revisionParams } from '@/lib/server/params';
import { checkRevision } from '@/lib/services/analysis';

export const GET = endpoint({
  summary: 'Check a revision as `check --format json` does',
  role: 'viewer',
  params: revisionParams,
  handle: ({ caller, params }) => checkRevision(caller, params.workspaceId, params.revision),
});
