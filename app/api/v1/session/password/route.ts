import { endpoint } from '@/lib/server/endpoint';
import { cookieResponse } from '@/lib/server/responses';
import { changeOwnPassword, passwordChange } from '@/lib/services/sessions';

export const PUT = endpoint({
  summary: 'Change your own password, and end your other sessions',
  role: 'viewer',
  body: passwordChange,
  handle: ({ caller, body }) => changeOwnPassword(caller, body).then(cookieResponse),
});
