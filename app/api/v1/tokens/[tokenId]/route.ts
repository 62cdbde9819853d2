import { endpoint } from '@/lib/http/endpoint';
import { tokenParams } from '@/lib/http/params';
import { revokeToken } from '@/lib/services/auth/tokens';

export const DELETE = endpoint({
  summary: 'Revoke an API token',
  role: 'admin',
  params: tokenParams,
  answer: 'no-content',
  handle: ({ caller, params }) => revokeToken(caller, params.tokenId),
});
