import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import {
  createdTokenSchema,
  createToken,
  listTokens,
  newToken,
  tokenSummarySchema,
} from '@/lib/services/auth/tokens';

export const GET = endpoint({
  summary: 'List the API tokens',
  role: 'admin',
  answer: z.object({ tokens: z.array(tokenSummarySchema) }),
  handle: async ({ caller }) => ({ tokens: await listTokens(caller) }),
});

export const POST = endpoint({
  summary: 'Make an API token, which only this answer shows',
  role: 'admin',
  body: newToken,
  answer: createdTokenSchema,
  status: 201,
  handle: ({ caller, body }) => createToken(caller, body),
});
