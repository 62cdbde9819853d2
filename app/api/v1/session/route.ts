import { endpoint } from '@/lib/http/endpoint';
import { cookieResponse } from '@/lib/http/responses';
import { credentials, signIn, signOut } from '@/lib/services/auth/sessions';

export const GET = endpoint({
  summary: 'Tell who is signed in',
  role: 'viewer',
  handle: ({ caller }) => Promise.resolve({ account: caller.account }),
});

export const POST = endpoint({
  summary: 'Sign in',
  role: 'anyone',
  body: credentials,
  handle: ({ caller, body }) => signIn(caller, body).then(cookieResponse),
});

export const DELETE = endpoint({
  summary: 'Sign out',
  role: 'viewer',
  handle: ({ caller, request }) => signOut(caller, request.headers).then(cookieResponse),
});
