import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { withQuery } from '@/components/paths';
import { apiUrl, callApi } from '../client';
import type { AnswerOf, BodyOf } from '../route-inference';

const TRAFFIC = '/workspaces/{workspaceId}/traffic';
const SERVER_TRAFFIC = '/servers/{serverId}/traffic';

/** The route ignores `version`. It gives each upload a URL of its own, by which the simulation worker caches. */
export function trafficUrl(workspaceId: string, version: string): string {
  return withQuery(apiUrl('GET', TRAFFIC, { params: { workspaceId } }), { version });
}

export function uploadTraffic(
  workspaceId: string,
  traffic: Traffic,
  signal?: AbortSignal,
): Promise<WorkspaceSummary> {
  const body = new File([JSON.stringify(traffic)], 'traffic.json', { type: 'application/json' });
  return callApi('PUT', TRAFFIC, { params: { workspaceId }, body, signal });
}

export function deleteTraffic(workspaceId: string): Promise<void> {
  return callApi('DELETE', TRAFFIC, { params: { workspaceId } });
}

/** Makes a server's accesslog the traffic of a workspace. Aborting stops the reading, and keeps the old traffic. */
export function takeTraffic(
  serverId: string,
  body: BodyOf<'POST', typeof SERVER_TRAFFIC>,
  signal?: AbortSignal,
): Promise<AnswerOf<'POST', typeof SERVER_TRAFFIC>> {
  return callApi('POST', SERVER_TRAFFIC, { params: { serverId }, body, signal });
}
