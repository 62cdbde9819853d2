import type { UseQueryOptions } from '@tanstack/react-query';
import type { Revision, RevisionSummary } from '@/lib/services/workspaces/revisions';
import { callApi } from '../client';
import type { AnswerOf, BodyOf } from '../route-inference';

export function revisionsQuery(
  workspaceId: string,
  head: number,
): UseQueryOptions<AnswerOf<'GET', '/workspaces/{workspaceId}/revisions'>> {
  return {
    queryKey: ['timeline', workspaceId, head],
    queryFn: () => callApi('GET', '/workspaces/{workspaceId}/revisions', { params: { workspaceId } }),
    placeholderData: (previous) => previous,
  };
}

export function revisionQuery(workspaceId: string, revision: number): UseQueryOptions<Revision> {
  return {
    queryKey: ['revision', workspaceId, revision],
    queryFn: () =>
      callApi('GET', '/workspaces/{workspaceId}/revisions/{revision}', { params: { workspaceId, revision } }),
    // A revision never changes.
    staleTime: Infinity,
  };
}

export function saveRevision(
  workspaceId: string,
  body: BodyOf<'POST', '/workspaces/{workspaceId}/revisions'>,
): Promise<RevisionSummary> {
  return callApi('POST', '/workspaces/{workspaceId}/revisions', { params: { workspaceId }, body });
}

export function restoreRevision(
  workspaceId: string,
  revision: number,
  baseRevision: number,
): Promise<RevisionSummary> {
  return callApi('POST', '/workspaces/{workspaceId}/revisions/{revision}/restore', {
    params: { workspaceId, revision },
    body: { baseRevision },
  });
}
