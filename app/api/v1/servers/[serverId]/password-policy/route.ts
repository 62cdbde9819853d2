import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { policyAccountSchema } from '@/lib/services/answers/password-policy';
import { getPolicyAccount } from '@/lib/services/entries/password-policy';
import { dnQuery } from '@/lib/services/validate';

export const GET = endpoint({
  summary: 'Say which password policy covers an entry, and how the account stands',
  role: 'viewer',
  params: serverParams,
  query: dnQuery,
  answer: z.object({ account: policyAccountSchema.optional() }),
  handle: async ({ caller, params, query }) => ({
    account: await getPolicyAccount(caller, params.serverId, query.dn),
  }),
});
