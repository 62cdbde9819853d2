import { skipToken, type UseQueryOptions } from '@tanstack/react-query';
import type {
  ConfigStatus,
  ExplainedConfig,
  PullResult,
} from '@/lib/services/deployments/server-config/server-config';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { callApi } from '../client';
import type { AnswerOf } from '../route-inference';
import { DEPLOY_KEY } from './deployments';

const POLL_MS = 10_000;

export function configQuery({ id, bindVersion }: ServerSummary): UseQueryOptions<ExplainedConfig> {
  return {
    queryKey: [...DEPLOY_KEY, 'tree', id, bindVersion],
    queryFn: () => callApi('GET', '/servers/{serverId}/config', { params: { serverId: id } }),
  };
}

export function fetchConfigText(
  serverId: string,
): Promise<AnswerOf<'GET', '/servers/{serverId}/config/text'>> {
  return callApi('GET', '/servers/{serverId}/config/text', { params: { serverId } });
}

export function configStatusQuery(serverId: string): UseQueryOptions<ConfigStatus> {
  return {
    queryKey: [...DEPLOY_KEY, 'status', serverId],
    queryFn: () => callApi('GET', '/servers/{serverId}/config/status', { params: { serverId } }),
    refetchInterval: POLL_MS,
  };
}

/** It stays idle until there is another server to compare with. */
export function comparisonQuery(
  serverId: string,
  otherId: string | undefined,
): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/config/comparison'>> {
  return {
    queryKey: [...DEPLOY_KEY, 'comparison', serverId, otherId],
    queryFn:
      otherId === undefined
        ? skipToken
        : () =>
            callApi('GET', '/servers/{serverId}/config/comparison', {
              params: { serverId },
              query: { with: otherId },
            }),
  };
}

/** With `null` it pulls into a new workspace. */
export function pullConfig(serverId: string, workspaceId: string | null): Promise<PullResult> {
  return callApi('POST', '/servers/{serverId}/config/pull', { params: { serverId }, body: { workspaceId } });
}

export function adoptDrift(serverId: string, fingerprint: string): Promise<void> {
  return callApi('POST', '/servers/{serverId}/config/adopt', { params: { serverId }, body: { fingerprint } });
}
