import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import { request } from '@/components/api/request';
import { apiPath, withQuery } from '@/components/paths';
import { useServer } from '@/components/shared/connection/use-server';

/** Reads a route of the open server, about one entry or all. */
export function useServerFacts<T>(route: readonly string[], dn?: string): UseQueryResult<T> {
  const { id, bindVersion } = useServer();
  return useQuery({
    queryKey: ['server-facts', id, bindVersion, route, dn],
    queryFn: () => request<T>('GET', withQuery(apiPath('servers', id, ...route), { dn })),
  });
}
