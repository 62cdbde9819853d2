import { queryOptions } from '@tanstack/react-query';
import type { SlapdCheckResult } from '@/lib/services/servers/sandboxes';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { callApi } from '../client';
import type { BodyOf } from '../route-inference';

export type SlapdCheckInput = BodyOf<'POST', '/workspaces/{workspaceId}/slapd-checks'>;

export const installedSlapdQuery = queryOptions({
  queryKey: ['slapd'],
  queryFn: () => callApi('GET', '/slapd'),
});

export function startSandbox(workspaceId: string): Promise<ServerSummary> {
  return callApi('POST', '/workspaces/{workspaceId}/sandboxes', { params: { workspaceId }, body: {} });
}

export function checkOnSlapd(workspaceId: string, body: SlapdCheckInput): Promise<SlapdCheckResult> {
  return callApi('POST', '/workspaces/{workspaceId}/slapd-checks', { params: { workspaceId }, body });
}
