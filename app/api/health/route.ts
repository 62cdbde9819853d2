import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { checkHealth } from '@/lib/services/health';

export const GET = endpoint({
  summary: 'Tell whether the console and its store answer',
  role: 'anyone',
  answer: z.object({ status: z.literal('ok') }),
  handle: ({ caller }) => checkHealth(caller),
});
