import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { checkOnSlapd, slapdCheckBody, slapdCheckResultSchema } from '@/lib/services/servers/sandboxes';

export const POST = endpoint({
  summary: 'Put one question to a throw-away slapd',
  role: 'editor',
  params: workspaceParams,
  body: slapdCheckBody,
  answer: slapdCheckResultSchema,
  handle: ({ caller, params, body }) => checkOnSlapd(caller, params.workspaceId, body),
});
