import type { UseQueryOptions } from '@tanstack/react-query';
import type { ExplainedConfig } from '@/lib/services/deployments/server-config/server-config';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { DEPLOY_KEY } from '@/components/api/deployments';
import { request } from '@/components/api/request';
import { apiPath } from '@/components/paths';

export function configQuery({ id, bindVersion }: ServerSummary): UseQueryOptions<ExplainedConfig> {
  return {
    queryKey: [...DEPLOY_KEY, 'tree', id, bindVersion],
    queryFn: () => request('GET', apiPath('servers', id, 'config')),
  };
}
