import { download } from '@/lib/http/answer';
import { endpoint } from '@/lib/http/endpoint';
import { auditExportQuery, exportAuditEvents } from '@/lib/services/audit/audit-log';

const TYPES = { csv: 'text/csv; charset=utf-8', jsonl: 'application/jsonl' } as const;

export const GET = endpoint({
  summary: 'Download the audit log as CSV or JSON Lines',
  role: 'admin',
  query: auditExportQuery,
  answer: { download: ['text/csv', 'application/jsonl'] },
  handle: ({ caller, query }) =>
    Promise.resolve(download(exportAuditEvents(caller, query), TYPES[query.format], `audit.${query.format}`)),
});
