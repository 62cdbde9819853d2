import { endpoint } from '@/lib/http/endpoint';
import { createAccount, listAccounts, newAccount } from '@/lib/services/auth/accounts';

export const GET = endpoint({
  summary: 'List the accounts',
  role: 'admin',
  handle: async ({ caller }) => ({ accounts: await listAccounts(caller) }),
});

export const POST = endpoint({
  summary: 'Add an account',
  role: 'admin',
  body: newAccount,
  status: 201,
  handle: ({ caller, body }) => createAccount(caller, body),
});
