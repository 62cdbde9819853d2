import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { withConnection } from '@/lib/services/servers/connections';

export const GET = endpoint({
  summary: 'Check that a server answers, and ask it who the caller is',
  role: 'viewer',
  params: serverParams,
  answer: z.object({ dn: z.string().describe('Empty for anonymous.') }),
  handle: ({ caller, params }) =>
    withConnection(caller, params.serverId, {}, async (connection) => ({ dn: await connection.whoAmI() })),
});
