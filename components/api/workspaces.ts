import { queryOptions, type UseQueryOptions } from '@tanstack/react-query';
import type { Revision, RevisionSummary } from '@/lib/services/workspaces/revisions';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { apiPath } from '@/components/paths';
import { request } from './request';

/** How soon somebody else's save or upload shows. */
const POLL_MS = 15_000;

/** Invalidating this key refreshes the list and each workspace. */
export const WORKSPACES_KEY = ['workspaces'];

export const workspacesQuery = queryOptions({
  queryKey: WORKSPACES_KEY,
  queryFn: async () =>
    (await request<{ workspaces: WorkspaceSummary[] }>('GET', apiPath('workspaces'))).workspaces,
});

export function workspaceQuery(id: string): UseQueryOptions<WorkspaceSummary> {
  return {
    queryKey: [...WORKSPACES_KEY, id],
    queryFn: () => request('GET', apiPath('workspaces', id)),
    refetchInterval: POLL_MS,
  };
}

export function revisionsQuery(id: string, head: number): UseQueryOptions<{ revisions: RevisionSummary[] }> {
  return {
    queryKey: ['timeline', id, head],
    queryFn: () => request('GET', apiPath('workspaces', id, 'revisions')),
    placeholderData: (previous) => previous,
  };
}

export function fetchRevision(id: string, number: number): Promise<Revision> {
  return request('GET', apiPath('workspaces', id, 'revisions', number));
}

export function revisionQuery(id: string, number: number): UseQueryOptions<Revision> {
  // A revision never changes.
  return {
    queryKey: ['revision', id, number],
    queryFn: () => fetchRevision(id, number),
    staleTime: Infinity,
  };
}
