import { toast } from 'sonner';
import { pullConfig } from '@/components/api/server/config';
import { takeSnapshot } from '@/components/api/workspace/datasets';
import { editorPath } from '@/components/paths';
import { warnOfGaps } from '@/components/shared/connection/snapshot-warnings';

const WARNING_MS = 12_000;

interface Pull {
  /** The workspace, or `null` for a new one. */
  readonly into: string | null;
  readonly takesSnapshot: boolean;
  /** What to say if all went well. A warning takes its place, since a second toast would cover the first. */
  readonly success: string;
}

/** Pulls a server, and returns the editor's path for the result. */
export async function pullServer(serverId: string, { into, takesSnapshot, success }: Pull): Promise<string> {
  const { workspaceId } = await pullConfig(serverId, into);
  // The bind for cn=config often may not read the entries, and the pull is good without them.
  const snapshot =
    takesSnapshot && (await takeSnapshot(serverId, { workspaceId }).catch((error: Error) => error));
  if (snapshot instanceof Error)
    toast.warning(`It is pulled, but without a snapshot. ${snapshot.message}`, {
      duration: WARNING_MS,
      closeButton: true,
    });
  else if (snapshot && !snapshot.complete)
    warnOfGaps('It is pulled, but the snapshot is incomplete.', snapshot);
  else toast.success(success);
  return editorPath(workspaceId);
}
