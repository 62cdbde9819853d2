import * as z from 'zod';
import { download } from '@/lib/http/answer';
import { readBody } from '@/lib/http/body';
import { endpoint } from '@/lib/http/endpoint';
import { workspaceParams } from '@/lib/http/params';
import { shortText } from '@/lib/services/validate';
import {
  deleteDataset,
  readDataset,
  setDatasetSeed,
  uploadDataset,
  uploadedDatasetSchema,
} from '@/lib/services/workspaces/datasets';
import { workspaceSummarySchema } from '@/lib/services/workspaces/workspaces';
import { MAX_DATASET_BYTES } from '@/lib/workspace/limits';

export const GET = endpoint({
  summary: 'Download the dataset as LDIF',
  role: 'viewer',
  params: workspaceParams,
  // As plain text, it is compressed on its way.
  answer: { download: ['text/plain'] },
  handle: async ({ caller, params }) => download(await readDataset(caller, params.workspaceId), 'text/plain'),
});

export const PUT = endpoint({
  summary: 'Replace the dataset with the LDIF file that is the body',
  role: 'editor',
  params: workspaceParams,
  upload: 'text/plain',
  query: z.object({ name: shortText('file name', 255).default('dataset.ldif') }),
  answer: uploadedDatasetSchema,
  handle: async ({ caller, params, query: { name }, request }) =>
    uploadDataset(
      caller,
      params.workspaceId,
      name,
      await readBody(request, name, MAX_DATASET_BYTES),
      request.signal,
    ),
});

export const PATCH = endpoint({
  summary: 'Choose whether the dataset is simulated as ldapadd would load it',
  role: 'editor',
  params: workspaceParams,
  body: z.object({ seed: z.boolean() }),
  answer: workspaceSummarySchema,
  handle: ({ caller, params, body }) => setDatasetSeed(caller, params.workspaceId, body.seed),
});

export const DELETE = endpoint({
  summary: 'Remove the dataset',
  role: 'editor',
  params: workspaceParams,
  answer: 'no-content',
  handle: ({ caller, params }) => deleteDataset(caller, params.workspaceId),
});
