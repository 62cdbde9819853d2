import type { UseQueryOptions } from '@tanstack/react-query';
import type { Lookup } from '@/lib/amavis/types';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { callApi } from '../client';
import type { AnswerOf, BodyOf, QueryOf } from '../route-inference';

const LOOKUPS = '/servers/{serverId}/mail-lookups';
const EXAMPLES = '/servers/{serverId}/mail-lookups/examples';

export function exampleRecipientsQuery(
  { id, bindVersion }: ServerSummary,
  query: QueryOf<'GET', typeof EXAMPLES>,
): UseQueryOptions<AnswerOf<'GET', typeof EXAMPLES>> {
  return {
    queryKey: ['mail-examples', id, bindVersion, query],
    queryFn: () => callApi('GET', EXAMPLES, { params: { serverId: id }, query }),
    refetchOnWindowFocus: false,
  };
}

export function mailLookupQuery(
  { id, bindVersion }: ServerSummary,
  body: BodyOf<'POST', typeof LOOKUPS>,
): UseQueryOptions<Lookup> {
  return {
    queryKey: ['mail-lookup', id, bindVersion, body],
    queryFn: () => callApi('POST', LOOKUPS, { params: { serverId: id }, body }),
  };
}
