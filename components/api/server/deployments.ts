import type { QueryClient, UseQueryOptions } from '@tanstack/react-query';
import type { DeploymentRecord } from '@/lib/services/deployments/records';
import type { ChangeRequest } from '@/lib/services/deployments/review/intents';
import type { Review } from '@/lib/services/deployments/review/review-schema';
import type { Targets } from '@/lib/services/deployments/targets';
import { callApi } from '../client';
import type { AnswerOf, BodyOf } from '../route-inference';
import { WORKSPACES_KEY } from '../workspace/workspaces';
import { SERVERS_KEY } from './servers';

const POLL_MS = 10_000;
const RUNNING_POLL_MS = 500;

/** What a change is deployed to: a server, or the files that `serve FILE` opened. For those, `id` is the workspace's. */
export interface DeployTarget {
  readonly kind: 'server' | 'disk';
  readonly id: string;
  readonly name: string;
}

/** Invalidating this key refreshes all that a deployment can change, except plans. */
export const DEPLOY_KEY = ['deploy'];

export async function refreshDeployments(client: QueryClient): Promise<void> {
  await Promise.all(
    [DEPLOY_KEY, WORKSPACES_KEY, SERVERS_KEY].map((queryKey) => client.invalidateQueries({ queryKey })),
  );
}

export function isUnderWay(record: DeploymentRecord | undefined): boolean {
  return !!record && ['applying', 'unconfirmed', 'reverting'].includes(record.state);
}

export function deploymentQuery(deploymentId: number): UseQueryOptions<DeploymentRecord> {
  return {
    queryKey: [...DEPLOY_KEY, 'deployment', deploymentId],
    queryFn: () => callApi('GET', '/deployments/{deploymentId}', { params: { deploymentId } }),
    refetchInterval: ({ state }) => isUnderWay(state.data) && RUNNING_POLL_MS,
  };
}

export function deploymentsQuery(
  serverId: string,
): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/deployments'>> {
  return {
    queryKey: [...DEPLOY_KEY, 'deployments', serverId],
    queryFn: () => callApi('GET', '/servers/{serverId}/deployments', { params: { serverId } }),
    refetchInterval: POLL_MS,
  };
}

export function targetsQuery(workspaceId: string): UseQueryOptions<Targets> {
  return {
    queryKey: [...DEPLOY_KEY, 'targets', workspaceId],
    queryFn: () => callApi('GET', '/workspaces/{workspaceId}/targets', { params: { workspaceId } }),
    refetchInterval: POLL_MS,
  };
}

function requireDiskChange(
  change: ChangeRequest,
): BodyOf<'POST', '/workspaces/{workspaceId}/disk/plan'>['change'] {
  if (change.kind === 'drift' || change.kind === 'value')
    throw new Error('Only a server takes this kind of change.');
  return change;
}

export function planChange({ kind, id }: DeployTarget, change: ChangeRequest): Promise<Review> {
  if (kind === 'server')
    return callApi('POST', '/servers/{serverId}/plan', { params: { serverId: id }, body: { change } });
  const body = { change: requireDiskChange(change) };
  return callApi('POST', '/workspaces/{workspaceId}/disk/plan', { params: { workspaceId: id }, body });
}

export function startDeployment(
  { kind, id }: DeployTarget,
  body: BodyOf<'POST', '/servers/{serverId}/deployments'> & { readonly change: ChangeRequest },
): Promise<DeploymentRecord> {
  if (kind === 'server')
    return callApi('POST', '/servers/{serverId}/deployments', { params: { serverId: id }, body });
  return callApi('POST', '/workspaces/{workspaceId}/disk/deployments', {
    params: { workspaceId: id },
    body: { ...body, change: requireDiskChange(body.change) },
  });
}

export function decideDeployment(deploymentId: number, keep: boolean): Promise<DeploymentRecord> {
  return callApi('POST', '/deployments/{deploymentId}/decision', {
    params: { deploymentId },
    body: { keep },
  });
}

export function cancelDeployment(deploymentId: number): Promise<DeploymentRecord> {
  return callApi('POST', '/deployments/{deploymentId}/cancel', { params: { deploymentId } });
}

export function readDiskAgain(workspaceId: string): Promise<void> {
  return callApi('POST', '/workspaces/{workspaceId}/disk/import', { params: { workspaceId } });
}
