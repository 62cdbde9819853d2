import type { UseQueryOptions } from '@tanstack/react-query';
import type { JsonEntry, EntryList } from '@/lib/services/entries/browse';
import type { SubtreeDeletion } from '@/lib/services/entries/changes';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { apiUrl, callApi } from '../client';
import type { AnswerOf, BodyOf, QueryOf } from '../route-inference';

type PasswordInput = BodyOf<'PUT', '/servers/{serverId}/password'>;
export type EntrySearch = Omit<QueryOf<'GET', '/servers/{serverId}/entries'>, 'limit'>;

/** Invalidating this key, with a server's id after it, refreshes entry histories and password policy states. */
export const ENTRY_PANELS_KEY = 'server-facts';

export function searchEntries(serverId: string, search: EntrySearch, limit: number): Promise<EntryList> {
  return callApi('GET', '/servers/{serverId}/entries', { params: { serverId }, query: { ...search, limit } });
}

export function entriesExportUrl(serverId: string, search: EntrySearch, format: 'ldif' | 'csv'): string {
  return apiUrl('GET', '/servers/{serverId}/export', { params: { serverId }, query: { ...search, format } });
}

export function fetchEntry(serverId: string, dn: string, as: string | undefined): Promise<JsonEntry> {
  return callApi('GET', '/servers/{serverId}/entry', { params: { serverId }, query: { dn, as } });
}

export function entryHistoryQuery(
  { id, bindVersion }: ServerSummary,
  dn: string,
): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/entry-history'>> {
  return {
    queryKey: [ENTRY_PANELS_KEY, id, bindVersion, 'entry-history', dn],
    queryFn: () =>
      callApi('GET', '/servers/{serverId}/entry-history', { params: { serverId: id }, query: { dn } }),
  };
}

export function applyChanges(
  serverId: string,
  body: BodyOf<'POST', '/servers/{serverId}/changes'>,
): Promise<AnswerOf<'POST', '/servers/{serverId}/changes'>> {
  return callApi('POST', '/servers/{serverId}/changes', { params: { serverId }, body });
}

export function fetchNextFreeId(
  serverId: string,
  attribute: 'uidNumber' | 'gidNumber',
): Promise<{ next: number }> {
  return callApi('GET', '/servers/{serverId}/next-id', { params: { serverId }, query: { attribute } });
}

export function countSubtree(serverId: string, dn: string): Promise<{ count: number }> {
  return callApi('GET', '/servers/{serverId}/subtree', { params: { serverId }, query: { dn } });
}

/** Deletes nothing unless the subtree still has `count` entries. */
export function deleteSubtree(serverId: string, dn: string, count: number): Promise<SubtreeDeletion> {
  return callApi('DELETE', '/servers/{serverId}/subtree', { params: { serverId }, query: { dn, count } });
}

export function setEntryPassword(serverId: string, body: PasswordInput): Promise<void> {
  return callApi('PUT', '/servers/{serverId}/password', { params: { serverId }, body });
}

export function testEntryPassword(
  serverId: string,
  body: PasswordInput,
  again: boolean,
): Promise<AnswerOf<'POST', '/servers/{serverId}/password/test'>> {
  return callApi('POST', '/servers/{serverId}/password/test', {
    params: { serverId },
    query: { again: String(again) },
    body,
  });
}
