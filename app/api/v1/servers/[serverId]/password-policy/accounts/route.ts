import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { listBlockedAccounts } from '@/lib/services/servers/entry-facts';

export const GET = endpoint({
  summary: 'List the locked and expired accounts',
  role: 'viewer',
  params: serverParams,
  handle: async ({ caller, params }) => ({ blocked: await listBlockedAccounts(caller, params.serverId) }),
});
