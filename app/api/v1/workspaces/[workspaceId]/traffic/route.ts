import { readBody } from '@/lib/http/body';
import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { deleteTraffic, getTraffic, uploadTraffic } from '@/lib/services/workspaces/traffic';
import { workspaceSummarySchema } from '@/lib/services/workspaces/workspaces';
import { trafficSchema } from '@/lib/traffic/digest-schema';
import { MAX_TRAFFIC_BYTES } from '@/lib/traffic/limits';

export const GET = endpoint({
  summary: 'Read the traffic. A viewer gets no logged values',
  role: 'viewer',
  params: workspaceParams,
  answer: trafficSchema,
  handle: ({ caller, params }) => getTraffic(caller, params.workspaceId),
});

export const PUT = endpoint({
  summary: 'Replace the traffic with the body, as `traffic --format digest` prints it',
  role: 'editor',
  params: workspaceParams,
  upload: 'application/json',
  answer: workspaceSummarySchema,
  handle: async ({ caller, params, request }) =>
    uploadTraffic(
      caller,
      params.workspaceId,
      await readBody(request, 'The digest', MAX_TRAFFIC_BYTES),
      request.signal,
    ),
});

export const DELETE = endpoint({
  summary: 'Remove the traffic',
  role: 'editor',
  params: workspaceParams,
  answer: 'no-content',
  handle: ({ caller, params }) => deleteTraffic(caller, params.workspaceId),
});
