import { Check, ChevronsUpDown, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { editorPath, paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { useOpenScreen } from '@/components/shared/connection/use-leave-warning';
import { Logo } from '@/components/ui/Logo';
import { Menu, MenuItem, MenuSeparator } from '@/components/ui/Menu';

interface WorkspaceSwitcherProps {
  workspaces: readonly WorkspaceSummary[];
  current?: WorkspaceSummary;
}

export function WorkspaceSwitcher({ workspaces, current }: WorkspaceSwitcherProps): ReactNode {
  const openScreen = useOpenScreen();
  const { canEdit } = useAccount();
  const trigger = (
    <button
      type="button"
      title="Switch workspace"
      className="flex h-8 w-full items-center gap-2 rounded-md px-1 hover:bg-hover"
    >
      <Logo className="size-6" />
      <span className="flex-1 truncate text-left font-semibold max-xl:sr-only">
        {current?.name ?? 'slapd-console'}
      </span>
      <ChevronsUpDown aria-hidden className="size-3.5 shrink-0 text-faint max-xl:hidden" />
    </button>
  );
  return (
    <Menu trigger={trigger} align="start">
      {workspaces.map(({ id, name }) => (
        <MenuItem
          key={id}
          icon={id === current?.id ? Check : undefined}
          onSelect={() => openScreen(editorPath(id))}
        >
          {name}
        </MenuItem>
      ))}
      {workspaces.length > 0 && <MenuSeparator />}
      <MenuItem icon={Plus} disabled={!canEdit} onSelect={() => openScreen(paths.newWorkspace)}>
        New workspace
      </MenuItem>
    </Menu>
  );
}
