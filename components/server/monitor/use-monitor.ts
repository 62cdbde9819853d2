'use client';

import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { MonitorStatus, Sample } from '@/lib/monitor/types';
import { request } from '@/components/api/request';
import { apiPath, withQuery, type Query } from '@/components/paths';
import { useServer } from '@/components/shared/connection/use-server';

export const LIVE_INTERVAL_MS = 2000;
export const LIVE_SPAN_MS = 5 * 60_000;

export interface LiveMonitor {
  readonly status: MonitorStatus;
  readonly samples: readonly Sample[];
}

/** The latest status, with the samples of the last minutes. */
export function useLiveMonitor(): UseQueryResult<LiveMonitor> {
  const { id, bindVersion } = useServer();
  return useQuery({
    queryKey: ['monitor', id, bindVersion],
    queryFn: async ({ client, queryKey }) => {
      const status = await request<MonitorStatus>('GET', apiPath('servers', id, 'monitor'));
      const earlier = client.getQueryData<LiveMonitor>(queryKey)?.samples ?? [];
      const recent = earlier.filter(({ at }) => at > status.at - LIVE_SPAN_MS);
      return { status, samples: status.state === 'readable' ? [...recent, status.sample] : recent };
    },
    refetchInterval: LIVE_INTERVAL_MS,
    refetchIntervalInBackground: true,
  });
}

export function useMonitorPart<T>(
  part: 'history' | 'connections' | 'replication',
  intervalMs: number,
  query?: Query,
): UseQueryResult<T> {
  const { id, bindVersion } = useServer();
  return useQuery({
    queryKey: ['monitor', id, bindVersion, part, query],
    queryFn: () => request<T>('GET', withQuery(apiPath('servers', id, 'monitor', part), query)),
    refetchInterval: intervalMs,
  });
}
