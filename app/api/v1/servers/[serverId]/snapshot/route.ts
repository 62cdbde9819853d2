import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import { snapshotBody, takeSnapshot } from '@/lib/services/entries/exports';
import { datasetSnapshotSchema } from '@/lib/services/workspaces/workspaces';

export const POST = endpoint({
  summary: 'Make the entries of a server the dataset of a workspace',
  role: 'editor',
  params: serverParams,
  body: snapshotBody,
  answer: datasetSnapshotSchema,
  handle: ({ caller, params, body }) => takeSnapshot(caller, params.serverId, body),
});
