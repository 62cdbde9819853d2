import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { entryQuery, getPolicyAccount } from '@/lib/services/servers/entry-facts';

export const GET = endpoint({
  summary: 'Say which password policy covers an entry, and how the account stands',
  role: 'viewer',
  params: serverParams,
  query: entryQuery,
  handle: async ({ caller, params, query }) => ({
    account: await getPolicyAccount(caller, params.serverId, query.dn),
  }),
});
