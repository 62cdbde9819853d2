import { Menu as MenuIcon } from 'lucide-react';
import { Fragment, type ReactNode } from 'react';
import { useOpenScreen } from '@/components/shared/connection/use-leave-warning';
import { Button } from '@/components/ui/Button';
import { Menu, MenuHeading, MenuItem } from '@/components/ui/Menu';
import type { DestinationGroup } from './navigation';

/** The sidebar's links on a phone, where icons alone say too little. */
export function ScreensMenu({ groups }: { groups: readonly DestinationGroup[] }): ReactNode {
  const openScreen = useOpenScreen();
  const trigger = (
    <Button icon={MenuIcon} className="sm:hidden">
      Screens
    </Button>
  );
  // The work done from a phone is on servers, so the workspace's screens come last.
  const ordered = groups.toSorted((a, b) => Number(!!a.isOfWorkspace) - Number(!!b.isOfWorkspace));
  return (
    <Menu trigger={trigger}>
      {ordered.map(({ title, destinations }) => (
        <Fragment key={title}>
          <MenuHeading>{title}</MenuHeading>
          {destinations.map(({ label, icon, href }) => (
            <MenuItem key={label} icon={icon} onSelect={() => openScreen(href)}>
              {label}
            </MenuItem>
          ))}
        </Fragment>
      ))}
    </Menu>
  );
}
