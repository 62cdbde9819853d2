import type { UseQueryOptions } from '@tanstack/react-query';
import type { ServerSummary } from '@/lib/services/servers/servers';
import { callApi } from '../client';
import type { AnswerOf, BodyOf } from '../route-inference';
import { ENTRY_PANELS_KEY } from './entries';

export function policyAccountQuery(
  { id, bindVersion }: ServerSummary,
  dn: string,
): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/password-policy'>> {
  return {
    queryKey: [ENTRY_PANELS_KEY, id, bindVersion, 'password-policy', dn],
    queryFn: () =>
      callApi('GET', '/servers/{serverId}/password-policy', { params: { serverId: id }, query: { dn } }),
  };
}

export function blockedAccountsQuery({
  id,
  bindVersion,
}: ServerSummary): UseQueryOptions<AnswerOf<'GET', '/servers/{serverId}/password-policy/accounts'>> {
  return {
    queryKey: [ENTRY_PANELS_KEY, id, bindVersion, 'blocked-accounts'],
    queryFn: () =>
      callApi('GET', '/servers/{serverId}/password-policy/accounts', { params: { serverId: id } }),
  };
}

export function actOnAccount(
  serverId: string,
  body: BodyOf<'POST', '/servers/{serverId}/password-policy/actions'>,
): Promise<void> {
  return callApi('POST', '/servers/{serverId}/password-policy/actions', { params: { serverId }, body });
}
