import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { simulate, simulationInput } from '@/lib/services/workspaces/analysis';

export const POST = endpoint({
  summary: "Answer questions on the workspace's dataset as `simulate` does, and store nothing",
  role: 'viewer',
  params: workspaceParams,
  body: simulationInput,
  takesFiles: true,
  handle: async ({ caller, params, body }) =>
    new Response(await simulate(caller, params.workspaceId, body), {
      headers: { 'content-type': 'application/json' },
    }),
});
