import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { entrySchema, readEntry } from '@/lib/services/entries/browse';
import { entryQuery } from '@/lib/services/entries/directory-view';

export const GET = endpoint({
  summary: 'Read an entry, without its secrets',
  role: 'viewer',
  params: serverParams,
  query: entryQuery,
  answer: entrySchema,
  handle: ({ caller, params, query }) => readEntry(caller, params.serverId, query),
});
