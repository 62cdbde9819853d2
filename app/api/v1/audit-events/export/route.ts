import { endpoint } from '@/lib/http/endpoint';
import { downloadResponse } from '@/lib/http/responses';
import { auditExportQuery, exportAuditEvents } from '@/lib/services/audit/audit-log';

const TYPES = { csv: 'text/csv; charset=utf-8', jsonl: 'application/jsonl' };

export const GET = endpoint({
  summary: 'Download the audit log as CSV or JSON Lines',
  role: 'admin',
  query: auditExportQuery,
  handle: ({ caller, query }) =>
    Promise.resolve(
      downloadResponse(exportAuditEvents(caller, query), TYPES[query.format], `audit.${query.format}`),
    ),
});
