import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { subschemaSchema } from '@/lib/services/answers/directory';
import { getSubschema } from '@/lib/services/entries/browse';

export const GET = endpoint({
  summary: 'Read the schema definitions of a server',
  role: 'viewer',
  params: serverParams,
  answer: subschemaSchema,
  handle: ({ caller, params }) => getSubschema(caller, params.serverId),
});
