import type { AuditPage } from '@/lib/services/audit/audit-log';
import { apiUrl, callApi } from './client';
import type { QueryOf } from './route-inference';

export type AuditFilter = Omit<QueryOf<'GET', '/audit-events'>, 'before'>;

export function fetchAuditEvents(filter: AuditFilter, before: number | undefined): Promise<AuditPage> {
  return callApi('GET', '/audit-events', { query: { ...filter, before } });
}

export function auditExportUrl(filter: AuditFilter, format: 'csv' | 'jsonl'): string {
  return apiUrl('GET', '/audit-events/export', { query: { ...filter, format } });
}
