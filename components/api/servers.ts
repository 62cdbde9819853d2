import { queryOptions, type UseQueryOptions } from '@tanstack/react-query';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { apiPath } from '@/components/paths';
import { ApiError, request } from './request';

const POLL_MS = 10_000;
const RETRY_MS = 2000;

/** Invalidating this key refreshes the list and each server. */
export const SERVERS_KEY = ['servers'];

export const serversQuery = queryOptions({
  queryKey: SERVERS_KEY,
  queryFn: async () => (await request<{ servers: ServerSummary[] }>('GET', apiPath('servers'))).servers,
});

export function serverQuery(id: string): UseQueryOptions<ServerSummary> {
  return {
    queryKey: [...SERVERS_KEY, id],
    queryFn: () => request('GET', apiPath('servers', id)),
    refetchInterval: ({ state }) => !isGone(state.error) && POLL_MS,
  };
}

/** `dn` is who the server takes us for. */
export function statusQuery({ id, boundAs, bindVersion }: ServerSummary): UseQueryOptions<{ dn: string }> {
  return {
    queryKey: ['server-status', id, bindVersion],
    queryFn: () => request('GET', apiPath('servers', id, 'status')),
    enabled: boundAs !== undefined,
    refetchInterval: ({ state }) => (isOutage(state.error) ? RETRY_MS : POLL_MS),
  };
}

export function isGone(error: unknown): boolean {
  return error instanceof ApiError && error.code === 'not-found';
}

/** The server or the console is away, or the bind is gone: the same request may well work later. */
export function isOutage(error: unknown): error is ApiError {
  return (
    error instanceof ApiError && ['server-unreachable', 'unreachable', 'bind-needed'].includes(error.code)
  );
}
