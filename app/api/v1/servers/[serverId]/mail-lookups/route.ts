import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { mailLookupBody, traceMailLookup } from '@/lib/services/entries/mail-lookups';

export const POST = endpoint({
  summary: "Trace amavis's lookup of a recipient on a server, and store nothing",
  role: 'viewer',
  params: serverParams,
  body: mailLookupBody,
  handle: ({ caller, params, body }) => traceMailLookup(caller, params.serverId, body),
});
