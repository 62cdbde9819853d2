import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { checkOnSlapd, slapdCheck, slapdCheckResultSchema } from '@/lib/services/servers/sandboxes';

export const POST = endpoint({
  summary: 'Put one question to a throw-away slapd',
  role: 'editor',
  params: workspaceParams,
  body: slapdCheck,
  answer: slapdCheckResultSchema,
  handle: ({ caller, params, body }) => checkOnSlapd(caller, params.workspaceId, body),
});
