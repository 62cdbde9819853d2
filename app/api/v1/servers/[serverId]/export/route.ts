import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { downloadResponse } from '@/lib/http/responses';
import { exportEntries, exportQuery } from '@/lib/services/entries/exports';

export const GET = endpoint({
  summary: 'Download the result of a search as LDIF or CSV',
  role: 'viewer',
  params: serverParams,
  query: exportQuery,
  handle: async ({ caller, params, query }) =>
    downloadResponse(
      await exportEntries(caller, params.serverId, query),
      `text/${query.format === 'csv' ? 'csv' : 'plain'}; charset=utf-8`,
      `export.${query.format}`,
    ),
});
