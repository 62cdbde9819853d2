import { endpoint } from '@/lib/http/endpoint';
import { getSlapdStatus, slapdStatusSchema } from '@/lib/services/servers/sandbox-folder';

export const GET = endpoint({
  summary: 'Say which slapd is installed for sandboxes, or how to get one',
  role: 'viewer',
  answer: slapdStatusSchema,
  handle: getSlapdStatus,
});
