import { endpoint } from '@/lib/server/endpoint';
import { serverParams } from '@/lib/server/params';
import { snapshotBody, takeSnapshot } from '@/lib/services/entries/exports';

export const POST = endpoint({
  summary: 'Make the entries of a server the dataset of a workspace',
  role: 'editor',
  params: serverParams,
  body: snapshotBody,
  handle: ({ caller, params, body }) => takeSnapshot(caller, params.serverId, body),
});
