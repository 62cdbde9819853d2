import { KeyRound, LogOut, Monitor, Moon, Sun } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { toast } from 'sonner';
import { ROLE_NAMES } from '@/lib/workspace/roles';
import { signOut } from '@/components/api/session';
import { BASE_PATH, paths } from '@/components/paths';
import { useAccount } from '@/components/shared/account/use-account';
import { Menu, MenuItem, MenuSeparator } from '@/components/ui/Menu';
import { setTheme } from '@/components/ui/theme';
import { ChangePasswordDialog } from './ChangePasswordDialog';

export const THEME_CHOICES = [
  { label: 'Light theme', icon: Sun, choose: (): void => setTheme('light') },
  { label: 'Dark theme', icon: Moon, choose: (): void => setTheme('dark') },
  { label: 'System theme', icon: Monitor, choose: (): void => setTheme('system') },
];

/** Loads a new page, so that nothing of this account stays in memory. */
function signOutAndReload(): void {
  signOut().then(
    () => location.assign(BASE_PATH + paths.signIn),
    (error: Error) => toast.error(error.message),
  );
}

export function AccountMenu(): ReactNode {
  const { username, role } = useAccount();
  const [isChangingPassword, setChangingPassword] = useState(false);
  const trigger = (
    <button
      type="button"
      title="Your account"
      className="flex w-full items-center gap-2 rounded-md p-1 text-left hover:bg-hover"
    >
      <span
        aria-hidden
        className="grid size-6 shrink-0 place-items-center rounded-full bg-line text-xs font-semibold uppercase"
      >
        {[...username][0]}
      </span>
      <span className="min-w-0 leading-4 max-xl:sr-only">
        <span className="block truncate font-medium">{username}</span>
        <span className="text-xs text-muted">{ROLE_NAMES[role]}</span>
      </span>
    </button>
  );
  return (
    <>
      <Menu trigger={trigger} align="start">
        {THEME_CHOICES.map(({ label, icon, choose }) => (
          <MenuItem key={label} icon={icon} onSelect={choose}>
            {label}
          </MenuItem>
        ))}
        <MenuSeparator />
        <MenuItem icon={KeyRound} onSelect={() => setChangingPassword(true)}>
          Change password
        </MenuItem>
        <MenuItem icon={LogOut} onSelect={signOutAndReload}>
          Sign out
        </MenuItem>
      </Menu>
      {isChangingPassword && <ChangePasswordDialog onClose={() => setChangingPassword(false)} />}
    </>
  );
}
