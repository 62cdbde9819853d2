import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { compareConfigs, comparisonQuery } from '@/lib/services/deploy/server-config';

export const GET = endpoint({
  summary: 'How the cn=config of two servers differs',
  role: 'admin',
  params: serverParams,
  query: comparisonQuery,
  handle: ({ caller, params, query }) => compareConfigs(caller, params.serverId, query.with),
});
