import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { differenceSchema } from '@/lib/services/answers/plan';
import { compareConfigs, comparisonQuery } from '@/lib/services/deployments/server-config/server-config';

export const GET = endpoint({
  summary: 'How the cn=config of two servers differs',
  role: 'admin',
  params: serverParams,
  query: comparisonQuery,
  answer: z.object({ differences: z.array(differenceSchema) }),
  handle: ({ caller, params, query }) => compareConfigs(caller, params.serverId, query.with),
});
