'use client';

import { useQuery } from '@tanstack/react-query';
import { useParams } from 'next/navigation';
import { useState, type ReactNode } from 'react';
import type { Account } from '@/lib/services/auth/caller';
import { hasRole } from '@/lib/workspace/roles';
import { serversQuery } from '@/components/api/server/servers';
import { workspacesQuery } from '@/components/api/workspace/workspaces';
import { AccountContext } from '@/components/shared/account/use-account';
import { useShortcut } from '@/components/ui/hooks/use-shortcut';
import { CommandPalette } from './CommandPalette';
import { destinationGroups } from './navigation';
import { Sidebar } from './Sidebar';

export function Shell({ account, children }: { account: Account; children: ReactNode }): ReactNode {
  const { data: workspaces = [] } = useQuery(workspacesQuery);
  const { workspaceId, serverId } = useParams<{ workspaceId?: string; serverId?: string }>();
  // Screens outside any workspace keep showing the last one in the sidebar.
  const [lastId, setLastId] = useState(workspaceId);
  if (workspaceId && workspaceId !== lastId) setLastId(workspaceId);
  const current = workspaces.find(({ id }) => id === lastId) ?? (workspaceId ? undefined : workspaces[0]);
  const { data: servers = [] } = useQuery(serversQuery);
  const [lastServerId, setLastServerId] = useState(serverId);
  if (serverId && serverId !== lastServerId) setLastServerId(serverId);
  const server = servers.find(({ id }) => id === lastServerId) ?? (serverId ? undefined : servers[0]);
  const groups = destinationGroups(workspaceId ?? current?.id, server, hasRole(account.role, 'admin'));

  const [isPaletteOpen, setPaletteOpen] = useState(false);
  // Going elsewhere from under a dialog would drop what was typed in it.
  useShortcut('k', () => setPaletteOpen(!isPaletteOpen && !document.querySelector('[aria-modal=true]')));

  return (
    <AccountContext value={account}>
      <div className="flex h-dvh">
        <a href="#screen" className="fixed -top-20 left-2 z-50 rounded-md bg-raised p-2 focus:top-2">
          Skip to the screen
        </a>
        <Sidebar
          groups={groups}
          workspaces={workspaces}
          current={current}
          onSearch={() => setPaletteOpen(true)}
        />
        <main id="screen" className="relative flex min-w-0 flex-1 flex-col">
          {children}
        </main>
      </div>
      {isPaletteOpen && (
        <CommandPalette
          groups={groups}
          workspaces={workspaces}
          servers={servers}
          onClose={() => setPaletteOpen(false)}
        />
      )}
    </AccountContext>
  );
}
