import type { QueryClient, UseQueryOptions } from '@tanstack/react-query';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import type { ConfigStatus } from '@/lib/services/deployments/server-config/server-config';
import type { Targets } from '@/lib/services/deployments/targets';
import { apiPath } from '@/components/paths';
import { request } from './request';
import { SERVERS_KEY } from './servers';
import { WORKSPACES_KEY } from './workspaces';

const POLL_MS = 10_000;
const RUNNING_POLL_MS = 500;

/** Invalidating this key refreshes all that a deployment can change, but for plans. */
export const DEPLOY_KEY = ['deploy'];

export async function refreshDeployments(client: QueryClient): Promise<void> {
  await Promise.all(
    [DEPLOY_KEY, WORKSPACES_KEY, SERVERS_KEY].map((queryKey) => client.invalidateQueries({ queryKey })),
  );
}

export function isUnderWay(record: DeploymentRecord | undefined): boolean {
  return !!record && ['applying', 'unconfirmed', 'reverting'].includes(record.state);
}

export function deploymentQuery(id: number): UseQueryOptions<DeploymentRecord> {
  return {
    queryKey: [...DEPLOY_KEY, 'deployment', id],
    queryFn: () => request('GET', apiPath('deployments', id)),
    refetchInterval: ({ state }) => isUnderWay(state.data) && RUNNING_POLL_MS,
  };
}

export function deploymentsQuery(serverId: string): UseQueryOptions<{ deployments: DeploymentRecord[] }> {
  return {
    queryKey: [...DEPLOY_KEY, 'deployments', serverId],
    queryFn: () => request('GET', apiPath('servers', serverId, 'deployments')),
    refetchInterval: POLL_MS,
  };
}

export function configStatusQuery(serverId: string): UseQueryOptions<ConfigStatus> {
  return {
    queryKey: [...DEPLOY_KEY, 'status', serverId],
    queryFn: () => request('GET', apiPath('servers', serverId, 'config', 'status')),
    refetchInterval: POLL_MS,
  };
}

export function targetsQuery(workspaceId: string): UseQueryOptions<Targets> {
  return {
    queryKey: [...DEPLOY_KEY, 'targets', workspaceId],
    queryFn: () => request('GET', apiPath('workspaces', workspaceId, 'targets')),
    refetchInterval: POLL_MS,
  };
}
