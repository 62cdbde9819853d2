import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { createAccount, listAccounts, newAccount } from '@/lib/services/auth/accounts';
import { accountSchema } from '@/lib/services/auth/caller';

export const GET = endpoint({
  summary: 'List the accounts',
  role: 'admin',
  answer: z.object({ accounts: z.array(accountSchema) }),
  handle: async ({ caller }) => ({ accounts: await listAccounts(caller) }),
});

export const POST = endpoint({
  summary: 'Add an account',
  role: 'admin',
  body: newAccount,
  answer: accountSchema,
  status: 201,
  handle: ({ caller, body }) => createAccount(caller, body),
});
