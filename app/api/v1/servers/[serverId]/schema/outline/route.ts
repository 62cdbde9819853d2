import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { outlineElementSchema } from '@/lib/services/answers/directory';
import { getSchemaOutline } from '@/lib/services/servers/schema';

export const GET = endpoint({
  summary: 'Read the schema of a server, with inheritance and uses',
  role: 'viewer',
  params: serverParams,
  answer: z.object({ elements: z.array(outlineElementSchema) }),
  handle: ({ caller, params }) => getSchemaOutline(caller, params.serverId),
});
