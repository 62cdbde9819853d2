import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { appliedChangeSchema } from '@/lib/services/answers/directory';
import { applyChanges, changesBody } from '@/lib/services/entries/changes';

export const POST = endpoint({
  summary: 'Apply LDIF records, or try them in a dry run',
  role: 'editor',
  params: serverParams,
  body: changesBody,
  answer: z.object({ outcomes: z.array(appliedChangeSchema) }),
  handle: ({ caller, params, body }) => applyChanges(caller, params.serverId, body),
});
