import { endpoint } from '@/lib/http/endpoint';
import { accountParams } from '@/lib/http/params';
import { newAccount, resetPassword } from '@/lib/services/auth/accounts';

export const PUT = endpoint({
  summary: "Set an account's password, and end its sessions",
  role: 'admin',
  params: accountParams,
  body: newAccount.pick({ password: true }),
  answer: 'no-content',
  handle: ({ caller, params, body }) => resetPassword(caller, params.accountId, body.password),
});
