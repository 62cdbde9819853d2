import { useQuery } from '@tanstack/react-query';
import { useParams } from 'next/navigation';
import { useState } from 'react';
import type { ServerSummary } from '@/lib/services/servers/servers';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { targetsQuery } from '@/components/api/server/deployments';

interface SidebarContext {
  readonly workspaceId?: string;
  readonly workspace?: WorkspaceSummary;
  readonly server?: ServerSummary;
}

function useLastDefined(value: string | undefined): string | undefined {
  const [last, setLast] = useState(value);
  if (value && value !== last) setLast(value);
  return value ?? last;
}

/** Whose screens the sidebar offers. A server is offered only if the user opened it or it is the workspace's. */
export function useSidebarContext(
  workspaces: readonly WorkspaceSummary[],
  servers: readonly ServerSummary[],
): SidebarContext {
  const open = useParams<{ workspaceId?: string; serverId?: string }>();
  const lastWorkspaceId = useLastDefined(open.workspaceId);
  const lastServerId = useLastDefined(open.serverId);
  const lastServer = servers.find(({ id }) => id === lastServerId);
  const workspaceWith = (id?: string): WorkspaceSummary | undefined =>
    workspaces.find((each) => each.id === id);
  const workspace = open.workspaceId
    ? workspaceWith(open.workspaceId)
    : (workspaceWith(lastWorkspaceId) ?? workspaceWith(lastServer?.workspaceId) ?? workspaces[0]);

  // A workspace that was pulled from a server is linked to it on the server's side only.
  const targets = useQuery({
    ...targetsQuery(open.workspaceId ?? ''),
    enabled: !!open.workspaceId && !!workspace && servers.length > 0,
    refetchInterval: false,
  }).data?.servers;
  const linked = servers.filter(
    ({ id, workspaceId }) =>
      (workspace && workspaceId === workspace.id) || targets?.some((target) => target.id === id),
  );
  const ownServer =
    linked.find((each) => each === lastServer) ?? linked.find(({ sandbox }) => !sandbox) ?? linked[0];
  const server = open.workspaceId ? (ownServer ?? lastServer) : lastServerId ? lastServer : ownServer;
  return { workspaceId: open.workspaceId ?? workspace?.id, workspace, server };
}
