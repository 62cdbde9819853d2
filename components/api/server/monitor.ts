import type { UseQueryOptions } from '@tanstack/react-query';
import { HISTORY_INTERVAL_MS, type MonitorStatus } from '@/lib/monitor/types';
import type { Replication } from '@/lib/services/monitor/monitor';
import type { ServerSummary } from '@/lib/services/servers/servers';
import type { ClientList } from '@/lib/slapd/monitor/monitor';
import { callApi } from '../client';
import type { AnswerOf } from '../route-inference';

const CLIENTS_POLL_MS = 5000;
const REPLICATION_POLL_MS = 3000;

export function fetchMonitorStatus(serverId: string): Promise<MonitorStatus> {
  return callApi('GET', '/servers/{serverId}/monitor', { params: { serverId } });
}

export function monitorHistoryQuery(
  { id, bindVersion }: ServerSummary,
  hours: number,
): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/monitor/history'>> {
  return {
    queryKey: ['monitor', id, bindVersion, 'history', hours],
    queryFn: () =>
      callApi('GET', '/servers/{serverId}/monitor/history', { params: { serverId: id }, query: { hours } }),
    refetchInterval: HISTORY_INTERVAL_MS,
  };
}

export function clientsQuery({ id, bindVersion }: ServerSummary): UseQueryOptions<ClientList> {
  return {
    queryKey: ['monitor', id, bindVersion, 'connections'],
    queryFn: () => callApi('GET', '/servers/{serverId}/monitor/connections', { params: { serverId: id } }),
    refetchInterval: CLIENTS_POLL_MS,
  };
}

export function replicationQuery({ id, bindVersion }: ServerSummary): UseQueryOptions<Replication> {
  return {
    queryKey: ['monitor', id, bindVersion, 'replication'],
    queryFn: () => callApi('GET', '/servers/{serverId}/monitor/replication', { params: { serverId: id } }),
    refetchInterval: REPLICATION_POLL_MS,
  };
}
