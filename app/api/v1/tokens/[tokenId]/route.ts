import { endpoint } from '@/lib/server/endpoint';
import { tokenParams } from '@/lib/server/params';
import { revokeToken } from '@/lib/services/tokens';

export const DELETE = endpoint({
  summary: 'Revoke an API token',
  role: 'admin',
  params: tokenParams,
  handle: ({ caller, params }) => revokeToken(caller, params.tokenId),
});
