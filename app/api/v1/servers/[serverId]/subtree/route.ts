import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import {
  countSubtree,
  deleteSubtree,
  deletionQuery,
  subtreeDeletionSchema,
  subtreeQuery,
} from '@/lib/services/entries/changes';

export const GET = endpoint({
  summary: 'Count an entry and all below it',
  role: 'viewer',
  params: serverParams,
  query: subtreeQuery,
  answer: z.object({ count: z.int() }),
  handle: ({ caller, params, query }) => countSubtree(caller, params.serverId, query.dn),
});

export const DELETE = endpoint({
  summary: 'Delete an entry and all below it',
  role: 'editor',
  params: serverParams,
  query: deletionQuery,
  answer: subtreeDeletionSchema,
  handle: ({ caller, params, query }) => deleteSubtree(caller, params.serverId, query),
});
