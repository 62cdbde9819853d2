import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { newSandbox, startSandbox } from '@/lib/services/servers/sandboxes';
import { serverSummarySchema } from '@/lib/services/servers/servers';

export const POST = endpoint({
  summary: 'Start a throw-away slapd from a workspace, and list it as a server',
  role: 'admin',
  params: workspaceParams,
  body: newSandbox,
  answer: serverSummarySchema,
  status: 201,
  handle: ({ caller, params, body }) => startSandbox(caller, params.workspaceId, body),
});
