import { queryOptions } from '@tanstack/react-query';
import type { Account } from '@/lib/services/auth/caller';
import type { Role } from '@/lib/workspace/roles';
import { callApi } from './client';
import type { BodyOf } from './route-inference';

export const accountsQuery = queryOptions({
  queryKey: ['accounts'],
  queryFn: () => callApi('GET', '/accounts'),
});

export function createAccount(body: BodyOf<'POST', '/accounts'>): Promise<Account> {
  return callApi('POST', '/accounts', { body });
}

export function setAccountRole(accountId: string, role: Role): Promise<Account> {
  return callApi('PATCH', '/accounts/{accountId}', { params: { accountId }, body: { role } });
}

export function setAccountPassword(accountId: string, password: string): Promise<void> {
  return callApi('PUT', '/accounts/{accountId}/password', { params: { accountId }, body: { password } });
}

export function deleteAccount(accountId: string): Promise<void> {
  return callApi('DELETE', '/accounts/{accountId}', { params: { accountId } });
}
