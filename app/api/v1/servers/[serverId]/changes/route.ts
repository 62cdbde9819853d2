import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { applyChanges, changesBody } from '@/lib/services/entries/changes';

export const POST = endpoint({
  summary: 'Apply LDIF records, or try them in a dry run',
  role: 'editor',
  params: serverParams,
  body: changesBody,
  handle: ({ caller, params, body }) => applyChanges(caller, params.serverId, body),
});
