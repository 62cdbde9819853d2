import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { blockedAccountsSchema } from '@/lib/services/answers/password-policy';
import { listBlockedAccounts } from '@/lib/services/entries/password-policy';

export const GET = endpoint({
  summary: 'List the locked and expired accounts',
  role: 'viewer',
  params: serverParams,
  answer: z.object({
    blocked: blockedAccountsSchema.optional().describe('Absent if the server has no password policy.'),
  }),
  handle: async ({ caller, params }) => ({ blocked: await listBlockedAccounts(caller, params.serverId) }),
});
