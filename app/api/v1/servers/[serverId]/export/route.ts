import { download } from '@/lib/http/answer';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { exportEntries, exportQuery } from '@/lib/services/entries/exports';

const TYPES = { ldif: 'text/plain; charset=utf-8', csv: 'text/csv; charset=utf-8' } as const;

export const GET = endpoint({
  summary: 'Download the result of a search as LDIF or CSV',
  role: 'viewer',
  params: serverParams,
  query: exportQuery,
  answer: { download: ['text/plain', 'text/csv'] },
  handle: async ({ caller, params, query }) =>
    download(
      await exportEntries(caller, params.serverId, query),
      TYPES[query.format],
      `export.${query.format}`,
    ),
});
