import type { SavedSearch } from '@/lib/services/entries/saved-searches';
import { callApi } from '../client';
import type { AnswerOf } from '../route-inference';

export function fetchSavedSearches(
  serverId: string,
): Promise<AnswerOf<'GET', '/servers/{serverId}/searches'>> {
  return callApi('GET', '/servers/{serverId}/searches', { params: { serverId } });
}

export function saveSearch(serverId: string, body: SavedSearch): Promise<void> {
  return callApi('PUT', '/servers/{serverId}/searches', { params: { serverId }, body });
}

export function deleteSearch(serverId: string, name: string): Promise<void> {
  return callApi('DELETE', '/servers/{serverId}/searches', { params: { serverId }, query: { name } });
}
