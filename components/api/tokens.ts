import { queryOptions } from '@tanstack/react-query';
import type { CreatedToken } from '@/lib/services/auth/tokens';
import { apiUrl, callApi } from './client';
import type { BodyOf } from './route-inference';

export const OPENAPI_URL = apiUrl('GET', '/openapi.json');

export const tokensQuery = queryOptions({ queryKey: ['tokens'], queryFn: () => callApi('GET', '/tokens') });

export function createToken(body: BodyOf<'POST', '/tokens'>): Promise<CreatedToken> {
  return callApi('POST', '/tokens', { body });
}

export function revokeToken(tokenId: string): Promise<void> {
  return callApi('DELETE', '/tokens/{tokenId}', { params: { tokenId } });
}
