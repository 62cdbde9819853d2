import { endpoint } from '@/lib/http/endpoint';
import { changeOwnPassword, passwordChange } from '@/lib/services/auth/sessions';

export const PUT = endpoint({
  summary: 'Change your own password, and end your other sessions',
  role: 'viewer',
  body: passwordChange,
  answer: 'no-content',
  handle: ({ caller, body }) => changeOwnPassword(caller, body).then((cookies) => ({ cookies })),
});
