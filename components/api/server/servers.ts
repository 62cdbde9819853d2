import { queryOptions, type UseQueryOptions } from '@tanstack/react-query';
import type { ServerInput } from '@/lib/services/servers/input';
import type { ServerSummary } from '@/lib/services/servers/servers';
import type { ServerTest } from '@/lib/services/servers/settings';
import { callApi } from '../client';
import { isGone, isOutage } from '../errors';
import type { AnswerOf, BodyOf } from '../route-inference';

const POLL_MS = 10_000;
const RETRY_MS = 2000;

export type PersonalBindInput = BodyOf<'PUT', '/servers/{serverId}/bind'>;

/** Invalidating this key refreshes the list and each server. */
export const SERVERS_KEY = ['servers'];

export const serversQuery = queryOptions({
  queryKey: SERVERS_KEY,
  queryFn: async () => (await callApi('GET', '/servers')).servers,
});

export const STATUS_KEY = 'server-status';

export function serverQuery(serverId: string): UseQueryOptions<ServerSummary> {
  return {
    queryKey: [...SERVERS_KEY, serverId],
    queryFn: () => callApi('GET', '/servers/{serverId}', { params: { serverId } }),
    refetchInterval: ({ state }) => !isGone(state.error) && POLL_MS,
  };
}

/** `dn` is the server's answer to "Who am I?". */
export function statusQuery({
  id,
  boundAs,
  bindVersion,
}: ServerSummary): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/status'>> {
  return {
    queryKey: [STATUS_KEY, id, bindVersion],
    queryFn: () => callApi('GET', '/servers/{serverId}/status', { params: { serverId: id } }),
    enabled: boundAs !== undefined,
    refetchInterval: ({ state }) => (isOutage(state.error) ? RETRY_MS : POLL_MS),
  };
}

export function serverSettingsQuery(serverId: string): UseQueryOptions<ServerInput> {
  return {
    queryKey: ['server-settings', serverId],
    queryFn: () => callApi('GET', '/servers/{serverId}/settings', { params: { serverId } }),
    gcTime: 0,
  };
}

/** Adds a server, or with `serverId` changes one. */
export function saveServer(body: ServerInput, serverId?: string): Promise<ServerSummary> {
  return serverId === undefined
    ? callApi('POST', '/servers', { body })
    : callApi('PUT', '/servers/{serverId}/settings', { params: { serverId }, body });
}

/** With `serverId`, that server's saved secrets replace empty ones. */
export function testServer(
  body: ServerInput,
  serverId: string | undefined,
  again: boolean,
): Promise<ServerTest> {
  return callApi('POST', '/servers/test', { query: { serverId, again: String(again) }, body });
}

export function deleteServer(serverId: string): Promise<void> {
  return callApi('DELETE', '/servers/{serverId}', { params: { serverId } });
}

export function bindPersonally(
  serverId: string,
  body: PersonalBindInput,
  again = false,
): Promise<ServerSummary> {
  return callApi('PUT', '/servers/{serverId}/bind', {
    params: { serverId },
    query: { again: String(again) },
    body,
  });
}

export function forgetPersonalBind(serverId: string): Promise<void> {
  return callApi('DELETE', '/servers/{serverId}/bind', { params: { serverId } });
}
