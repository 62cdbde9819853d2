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

/** Editors and viewers get different text, and one must never be taken for the other when a role changes. */
export function revisionQuery(
  workspaceId: string,
  revision: number,
  canEdit: boolean,
): UseQueryOptions<Revision> {
  return {
    queryKey: ['revision', workspaceId, revision, canEdit],
    queryFn: async () => {
      const params = { workspaceId, revision };
      const answer = await callApi('GET', '/workspaces/{workspaceId}/revisions/{revision}', { params });
      if (canEdit === !!answer.isMasked) throw new Error('Your role has changed. Reload the page.');
      return answer;
    },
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
