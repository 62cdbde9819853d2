import { toast } from 'sonner';
import type { DatasetSnapshot } from '@/lib/services/workspaces';
import { request } from '../api/request';
import { apiPath } from '../paths';

/** Gives the workspace's id. With `null` for `into`, it is a new one. */
export async function pullServer(
  serverId: string,
  into: string | null,
  takesSnapshot: boolean,
): Promise<string> {
  const { workspaceId } = await request<{ workspaceId: string }>(
    'POST',
    apiPath('servers', serverId, 'config', 'pull'),
    {
      workspaceId: into,
    },
  );
  if (!takesSnapshot) return workspaceId;
  // The bind for cn=config often may not read the entries, and the pull is good without them.
  await request<DatasetSnapshot>('POST', apiPath('servers', serverId, 'snapshot'), { workspaceId }).then(
    ({ complete, gaps }) => complete || toast.warning(`The snapshot is incomplete. ${gaps.join(' ')}`),
    (error: Error) => toast.warning(`It is pulled, but without a snapshot. ${error.message}`),
  );
  return workspaceId;
}
