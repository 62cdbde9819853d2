'use client';

import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { Account } from '@/lib/services/auth/caller';
import { hasRole } from '@/lib/workspace/roles';
import { serversQuery } from '@/components/api/server/servers';
import { workspacesQuery } from '@/components/api/workspace/workspaces';
import { AccountContext } from '@/components/shared/account/use-account';
import { useFollowRole } from '@/components/shared/account/use-follow-role';
import { useShortcut } from '@/components/ui/hooks/use-shortcut';
import { PastedTextContext } from '@/components/workspace/explain/pasted-text';
import { CommandPalette } from './CommandPalette';
import { destinationGroups } from './navigation';
import { Sidebar } from './Sidebar';
import { useLastQueries } from './use-last-queries';
import { useSidebarContext } from './use-sidebar-context';

export function Shell({ account, children }: { account: Account; children: ReactNode }): ReactNode {
  useFollowRole(account.role);
  const { data: workspaces = [] } = useQuery(workspacesQuery);
  const { data: servers = [] } = useQuery(serversQuery);
  const { workspaceId, workspace, server } = useSidebarContext(workspaces, servers);
  const groups = destinationGroups(workspaceId, server, hasRole(account.role, 'admin'), useLastQueries());

  const pastedText = useState('');
  const [, setPastedText] = pastedText;
  const [isPaletteOpen, setPaletteOpen] = useState(false);
  // Going elsewhere from under a dialog would drop what was typed in it.
  useShortcut('k', () => setPaletteOpen(!isPaletteOpen && !document.querySelector('[aria-modal=true]')));

  return (
    <AccountContext value={account}>
      <div className="flex h-dvh max-sm:flex-col">
        <a href="#screen" className="fixed -top-20 left-2 z-50 rounded-md bg-raised p-2 focus:top-2">
          Skip to the screen
        </a>
        <Sidebar
          groups={groups}
          workspaces={workspaces}
          current={workspace}
          onSearch={() => setPaletteOpen(true)}
        />
        <main id="screen" className="relative flex min-h-0 min-w-0 flex-1 flex-col">
          <PastedTextContext value={pastedText}>{children}</PastedTextContext>
        </main>
      </div>
      {isPaletteOpen && (
        <CommandPalette
          groups={groups}
          workspaces={workspaces}
          servers={servers}
          onExplain={setPastedText}
          onClose={() => setPaletteOpen(false)}
        />
      )}
    </AccountContext>
  );
}
