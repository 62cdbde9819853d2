import * as z from 'zod';
import { endpoint } from '@/lib/http/endpoint';
import { serverParams } from '@/lib/http/params';
import {
  deleteSearch,
  listSearches,
  savedSearch,
  saveSearch,
  searchName,
} from '@/lib/services/entries/saved-searches';

export const GET = endpoint({
  summary: 'List your saved searches',
  role: 'viewer',
  params: serverParams,
  answer: z.object({ searches: z.array(savedSearch.extend({ name: z.string() })) }),
  handle: ({ caller, params }) => listSearches(caller, params.serverId),
});

export const PUT = endpoint({
  summary: 'Save a search under a name',
  role: 'viewer',
  params: serverParams,
  body: savedSearch,
  answer: 'no-content',
  handle: ({ caller, params, body }) => saveSearch(caller, params.serverId, body),
});

export const DELETE = endpoint({
  summary: 'Forget a saved search',
  role: 'viewer',
  params: serverParams,
  query: searchName,
  answer: 'no-content',
  handle: ({ caller, params, query }) => deleteSearch(caller, params.serverId, query.name),
});
