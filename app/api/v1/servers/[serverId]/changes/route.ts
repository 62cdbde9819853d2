import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { applyChanges, changesBody } from '@/lib/services/entries/changes';

export const POST = endpoint({
  summary: 'Apply LDIF records, or try them in a dry run',
  role: 'editor',
  params: serverParams,
  body: changesBody,
  handle: ({ caller, params, body }) => applyChanges(caller, params.serverId, body),
});
