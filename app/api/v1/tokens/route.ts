import { endpoint } from '@/lib/http/endpoint';
import { createToken, listTokens, newToken } from '@/lib/services/auth/tokens';

export const GET = endpoint({
  summary: 'List the API tokens',
  role: 'admin',
  handle: async ({ caller }) => ({ tokens: await listTokens(caller) }),
});

export const POST = endpoint({
  summary: 'Make an API token, which only this answer shows',
  role: 'admin',
  body: newToken,
  status: 201,
  handle: ({ caller, body }) => createToken(caller, body),
});
