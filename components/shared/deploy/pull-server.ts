import { toast } from 'sonner';
import { pullConfig } from '@/components/api/server/config';
import { takeSnapshot } from '@/components/api/workspace/datasets';
import { editorPath } from '@/components/paths';

/** Pulls a server, and returns the editor's path for the result. If `into` is `null`, it makes a new workspace. */
export async function pullServer(
  serverId: string,
  into: string | null,
  takesSnapshot: boolean,
): Promise<string> {
  const { workspaceId } = await pullConfig(serverId, into);
  const path = editorPath(workspaceId);
  if (!takesSnapshot) return path;
  // The bind for cn=config often may not read the entries, and the pull is good without them.
  await takeSnapshot(serverId, { workspaceId }).then(
    ({ complete, gaps }) => complete || toast.warning(`The snapshot is incomplete. ${gaps.join(' ')}`),
    (error: Error) => toast.warning(`It is pulled, but without a snapshot. ${error.message}`),
  );
  return path;
}
