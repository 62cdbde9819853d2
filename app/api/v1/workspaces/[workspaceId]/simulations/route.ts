import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { simulate, simulationInput, simulationResultSchema } from '@/lib/services/workspaces/analysis';

export const POST = endpoint({
  summary: "Answer questions on the workspace's dataset as `simulate` does, and store nothing",
  role: 'viewer',
  params: workspaceParams,
  body: simulationInput,
  takesFiles: true,
  answer: simulationResultSchema,
  handle: ({ caller, params, body }) => simulate(caller, params.workspaceId, body),
});
