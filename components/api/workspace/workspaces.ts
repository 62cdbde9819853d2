import { queryOptions, type UseQueryOptions } from '@tanstack/react-query';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { apiUrl, callApi } from '../client';
import type { BodyOf } from '../route-inference';

/** How soon somebody else's save or upload shows. */
const POLL_MS = 15_000;

/** Invalidating this key refreshes the list and each workspace. */
export const WORKSPACES_KEY = ['workspaces'];

export const workspacesQuery = queryOptions({
  queryKey: WORKSPACES_KEY,
  queryFn: async () => (await callApi('GET', '/workspaces')).workspaces,
});

export function workspaceQuery(workspaceId: string): UseQueryOptions<WorkspaceSummary> {
  return {
    queryKey: [...WORKSPACES_KEY, workspaceId],
    queryFn: () => callApi('GET', '/workspaces/{workspaceId}', { params: { workspaceId } }),
    refetchInterval: POLL_MS,
  };
}

export function createWorkspace(body: BodyOf<'POST', '/workspaces'>): Promise<WorkspaceSummary> {
  return callApi('POST', '/workspaces', { body });
}

export function createSampleWorkspace(): Promise<WorkspaceSummary> {
  return callApi('POST', '/workspaces/sample');
}

export function importWorkspace(archive: File): Promise<WorkspaceSummary> {
  return callApi('POST', '/workspaces/import', { body: archive });
}

export function workspaceExportUrl(workspaceId: string): string {
  return apiUrl('GET', '/workspaces/{workspaceId}/export', { params: { workspaceId } });
}

export function renameWorkspace(workspaceId: string, name: string): Promise<WorkspaceSummary> {
  return callApi('PATCH', '/workspaces/{workspaceId}', { params: { workspaceId }, body: { name } });
}

export function deleteWorkspace(workspaceId: string): Promise<void> {
  return callApi('DELETE', '/workspaces/{workspaceId}', { params: { workspaceId } });
}
