import { endpoint } from '@/lib/http/endpoint';
import { createFirstAdmin, firstAdmin } from '@/lib/services/auth/setup';

export const POST = endpoint({
  summary: 'Make the first administrator, and sign in',
  role: 'anyone',
  body: firstAdmin,
  answer: 'no-content',
  handle: ({ caller, body }) => createFirstAdmin(caller, body).then((cookies) => ({ cookies })),
});
