import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { accountSchema } from '@/lib/services/auth/caller';
import { credentials, signIn, signOut } from '@/lib/services/auth/sessions';

export const GET = endpoint({
  summary: 'Tell who is signed in',
  role: 'viewer',
  answer: z.object({ account: accountSchema }),
  handle: ({ caller }) => Promise.resolve({ account: caller.account }),
});

export const POST = endpoint({
  summary: 'Sign in',
  role: 'anyone',
  body: credentials,
  answer: 'no-content',
  handle: ({ caller, body }) => signIn(caller, body).then((cookies) => ({ cookies })),
});

export const DELETE = endpoint({
  summary: 'Sign out',
  role: 'viewer',
  answer: 'no-content',
  handle: ({ caller, request }) => signOut(caller, request.headers).then((cookies) => ({ cookies })),
});
