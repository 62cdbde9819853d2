import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { findExampleRecipients, mailAccountsQuery } from '@/lib/services/entries/mail-lookups';

export const GET = endpoint({
  summary: "List a few recipients that amavis's filter finds on a server",
  role: 'viewer',
  params: serverParams,
  query: mailAccountsQuery,
  answer: z.object({ recipients: z.array(z.string()) }),
  handle: ({ caller, params, query }) => findExampleRecipients(caller, params.serverId, query),
});
