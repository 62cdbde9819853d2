import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { forgetPersonalBind } from '@/lib/services/servers/binds';
import { againQuery, personalBind } from '@/lib/services/servers/input';
import { bindPersonally } from '@/lib/services/servers/personal-binds';
import { serverSummarySchema } from '@/lib/services/servers/servers';

export const PUT = endpoint({
  summary: 'Give a personal bind, which stays in memory',
  role: 'viewer',
  params: serverParams,
  query: againQuery,
  body: personalBind,
  answer: serverSummarySchema,
  handle: ({ caller, params, query, body }) => bindPersonally(caller, params.serverId, body, query),
});

export const DELETE = endpoint({
  summary: 'Forget the personal bind',
  role: 'viewer',
  params: serverParams,
  answer: 'no-content',
  handle: ({ caller, params }) => Promise.resolve(forgetPersonalBind(caller, params.serverId)),
});
