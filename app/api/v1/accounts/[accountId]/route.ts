import { endpoint } from '@/lib/http/endpoint';
import { accountParams } from '@/lib/http/params';
import { deleteAccount, newAccount, setRole } from '@/lib/services/auth/accounts';
import { accountSchema } from '@/lib/services/auth/caller';

export const PATCH = endpoint({
  summary: "Change an account's role",
  role: 'admin',
  params: accountParams,
  body: newAccount.pick({ role: true }),
  answer: accountSchema,
  handle: ({ caller, params, body }) => setRole(caller, params.accountId, body.role),
});

export const DELETE = endpoint({
  summary: 'Delete an account',
  role: 'admin',
  params: accountParams,
  answer: 'no-content',
  handle: ({ caller, params }) => deleteAccount(caller, params.accountId),
});
