import { endpoint } from '@/lib/http/endpoint';
import { cookieResponse } from '@/lib/http/responses';
import { createFirstAdmin, firstAdmin } from '@/lib/services/auth/setup';

export const POST = endpoint({
  summary: 'Make the first administrator, and sign in',
  role: 'anyone',
  body: firstAdmin,
  handle: ({ caller, body }) => createFirstAdmin(caller, body).then(cookieResponse),
});
