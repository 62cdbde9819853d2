import { endpoint } from '@/lib/server/endpoint';
import { accountParams } from '@/lib/server/params';
import { newAccount, resetPassword } from '@/lib/services/accounts';

export const PUT = endpoint({
  summary: "Set an account's password, and end its sessions",
  role: 'admin',
  params: accountParams,
  body: newAccount.pick({ password: true }),
  handle: ({ caller, params, body }) => resetPassword(caller, params.accountId, body.password),
});
