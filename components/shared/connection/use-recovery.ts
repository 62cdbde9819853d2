import { useQuery, useQueryClient, type QueryKey, type UseQueryResult } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { isOutage } from '@/components/api/errors';
import { SERVERS_KEY, STATUS_KEY, statusQuery } from '@/components/api/server/servers';

/** Keeps a request that always drops the connection from being repeated in a tight loop. */
const REPEAT_AFTER_MS = 500;

type ServerStatus = Pick<UseQueryResult<{ dn: string }>, 'data' | 'dataUpdatedAt' | 'refetch'> & {
  readonly problem: Error | null;
};

export function useServerStatus(server: ServerSummary): ServerStatus {
  const { data, error, isFetching, dataUpdatedAt, refetch } = useQuery(statusQuery(server));
  // A query that never had data drops its error while it tries again, which would make a notice blink.
  const [problem, setProblem] = useState(error);
  if (!isFetching && problem !== error) setProblem(error);
  return { data, dataUpdatedAt, refetch, problem };
}

/** Watches a server, and repeats the queries that an outage broke. Returns what is wrong with it now. */
export function useRecovery(server: ServerSummary): Error | null {
  const client = useQueryClient();
  const { problem, dataUpdatedAt, refetch } = useServerStatus(server);

  useEffect(() => {
    const notice = (failure: unknown): void => {
      if (!isOutage(failure)) return;
      if (failure.code === 'bind-needed') void client.invalidateQueries({ queryKey: SERVERS_KEY });
      else void refetch({ cancelRefetch: false });
    };
    const stops = [
      client.getQueryCache().subscribe((event) => {
        if (event.type !== 'updated' || event.action.type !== 'error') return;
        if ((event.query.queryKey as QueryKey)[0] !== STATUS_KEY) notice(event.action.error);
      }),
      client.getMutationCache().subscribe((event) => {
        if (event.type === 'updated' && event.action.type === 'error') notice(event.action.error);
      }),
    ];
    return () => stops.forEach((stop) => stop());
  }, [client, refetch]);

  useEffect(() => {
    if (dataUpdatedAt === 0) return;
    const timer = setTimeout(
      () => void client.invalidateQueries({ predicate: ({ state }) => isOutage(state.error) }),
      REPEAT_AFTER_MS,
    );
    return () => clearTimeout(timer);
  }, [client, dataUpdatedAt]);

  return problem;
}
