'use client';

import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { MonitorStatus, Sample } from '@/lib/monitor/types';
import { fetchMonitorStatus } from '@/components/api/server/monitor';
import { useServer } from '@/components/shared/connection/use-server';

export const LIVE_INTERVAL_MS = 2000;
const LIVE_SPAN_MS = 5 * 60_000;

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
      const status = await fetchMonitorStatus(id);
      const earlier = client.getQueryData<LiveMonitor>(queryKey)?.samples ?? [];
      const recent = earlier.filter(({ at }) => at > status.at - LIVE_SPAN_MS);
      return { status, samples: status.state === 'readable' ? [...recent, status.sample] : recent };
    },
    refetchInterval: LIVE_INTERVAL_MS,
    refetchIntervalInBackground: true,
  });
}
