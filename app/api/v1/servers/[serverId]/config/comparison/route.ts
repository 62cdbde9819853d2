import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { compareConfigs, comparisonQuery } from '@/lib/services/deployments/server-config/server-config';

export const GET = endpoint({
  summary: 'How the cn=config of two servers differs',
  role: 'admin',
  params: serverParams,
  query: comparisonQuery,
  handle: ({ caller, params, query }) => compareConfigs(caller, params.serverId, query.with),
});
