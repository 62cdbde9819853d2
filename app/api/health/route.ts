import { endpoint } from '@/lib/http/endpoint';
import { checkHealth } from '@/lib/services/health';

export const GET = endpoint({
  summary: 'Tell whether the console and its store answer',
  role: 'anyone',
  handle: ({ caller }) => checkHealth(caller),
});
