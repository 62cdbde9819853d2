import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { listBlockedAccounts } from '@/lib/services/servers/entry-facts';

export const GET = endpoint({
  summary: 'List the locked and expired accounts',
  role: 'viewer',
  params: serverParams,
  handle: async ({ caller, params }) => ({ blocked: await listBlockedAccounts(caller, params.serverId) }),
});
