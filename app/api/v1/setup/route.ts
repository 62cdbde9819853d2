import { endpoint } from '@/lib/server/endpoint';
import { cookieResponse } from '@/lib/server/responses';
import { createFirstAdmin, firstAdmin } from '@/lib/services/setup';

export const POST = endpoint({
  summary: 'Make the first administrator, and sign in',
  role: 'anyone',
  body: firstAdmin,
  handle: ({ caller, body }) => createFirstAdmin(caller, body).then(cookieResponse),
});
