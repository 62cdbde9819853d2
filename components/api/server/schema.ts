import type { UseQueryOptions } from '@tanstack/react-query';
import type { Subschema } from '@/lib/ldap/schema/subschema';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { callApi } from '../client';
import type { AnswerOf } from '../route-inference';

export function fetchSubschema(serverId: string): Promise<Subschema> {
  return callApi('GET', '/servers/{serverId}/schema', { params: { serverId } });
}

export function schemaOutlineQuery({
  id,
  bindVersion,
}: ServerSummary): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/schema/outline'>> {
  return {
    queryKey: ['server-schema-outline', id, bindVersion],
    queryFn: () => callApi('GET', '/servers/{serverId}/schema/outline', { params: { serverId: id } }),
  };
}
