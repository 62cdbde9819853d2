import { endpoint } from '@/lib/http/endpoint';
import { auditPageSchema, auditQuery, listAuditEvents } from '@/lib/services/audit/audit-log';

export const GET = endpoint({
  summary: 'Read the audit log, newest first',
  role: 'admin',
  query: auditQuery,
  answer: auditPageSchema,
  handle: ({ caller, query }) => listAuditEvents(caller, query),
});
