import { endpoint } from '@/lib/server/endpoint';
import { workspaceParams } from '@/lib/server/params';
import { checkOnSlapd, slapdCheck } from '@/lib/services/servers/sandboxes';

export const POST = endpoint({
  summary: 'Put one question to a throw-away slapd',
  role: 'editor',
  params: workspaceParams,
  body: slapdCheck,
  handle: ({ caller, params, body }) => checkOnSlapd(caller, params.workspaceId, body),
});
