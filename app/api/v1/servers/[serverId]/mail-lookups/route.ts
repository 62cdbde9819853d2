import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { mailLookupSchema } from '@/lib/services/answers/amavis';
import { mailLookupBody, traceMailLookup } from '@/lib/services/entries/mail-lookups';

export const POST = endpoint({
  summary: "Trace amavis's lookup of a recipient on a server, and store nothing",
  role: 'viewer',
  params: serverParams,
  body: mailLookupBody,
  answer: mailLookupSchema,
  handle: ({ caller, params, body }) => traceMailLookup(caller, params.serverId, body),
});
