import { clsx } from 'clsx';
import { Search } from 'lucide-react';
import { usePathname } from 'next/navigation';
import { Fragment, useEffect, useRef, type ReactNode } from 'react';
import type { WorkspaceSummary } from '@/lib/services/workspaces/workspaces';
import { Link } from '@/components/ui/Link';
import { AccountMenu } from './AccountMenu';
import type { Destination, DestinationGroup } from './navigation';
import { ScreensMenu } from './ScreensMenu';
import { WorkspaceSwitcher } from './WorkspaceSwitcher';

const ROW = 'flex h-7 min-h-6 w-full items-center gap-2.5 rounded-md px-2';

function NavLink({ label, icon: Icon, href }: Destination): ReactNode {
  const isCurrent = usePathname().startsWith(href.replace(/\?.*/, ''));
  return (
    <Link
      href={href}
      title={label}
      aria-current={isCurrent ? 'page' : undefined}
      className={clsx(
        ROW,
        isCurrent ? 'bg-accent-soft font-medium text-accent' : 'text-muted hover:bg-hover hover:text-ink',
      )}
    >
      <Icon aria-hidden className="size-4 shrink-0" />
      <span className="max-xl:sr-only">{label}</span>
    </Link>
  );
}

interface SidebarProps {
  groups: readonly DestinationGroup[];
  workspaces: readonly WorkspaceSummary[];
  current?: WorkspaceSummary;
  onSearch: () => void;
}

/** In a narrow window it shrinks to its icons, and in a low one its rows move closer. On a phone it is a bar. */
export function Sidebar({ groups, workspaces, current, onSearch }: SidebarProps): ReactNode {
  const nav = useRef<HTMLElement>(null);
  const pathname = usePathname();
  // Groups arrive one by one, and may push the current screen out of view.
  useEffect(() => {
    nav.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' });
  }, [pathname, groups.length]);
  return (
    <aside
      aria-label="Sidebar"
      className="flex shrink-0 bg-canvas max-sm:items-center max-sm:border-b sm:w-12.25 sm:flex-col sm:border-r xl:w-50"
    >
      <div className="flex h-12 shrink-0 items-center px-2 max-sm:mr-auto sm:border-b">
        <WorkspaceSwitcher workspaces={workspaces} current={current} />
      </div>
      <nav
        ref={nav}
        aria-label="Screens"
        className="flex flex-1 flex-col overflow-x-hidden scroll-py-8 overflow-y-auto p-2 max-sm:hidden"
      >
        <button
          type="button"
          title="Go to…"
          onClick={onSearch}
          className={clsx(ROW, 'text-muted hover:bg-hover')}
        >
          <Search aria-hidden className="size-4 shrink-0" />
          <span className="max-xl:sr-only">Go to…</span>
          <kbd className="ml-auto rounded border px-1 font-sans text-xs text-faint max-xl:hidden">Ctrl K</kbd>
        </button>
        {groups.map(({ title, destinations }) => (
          <Fragment key={title}>
            <hr className="my-1 shrink-0 xl:hidden" />
            <div className="flex h-8 min-h-5.5 items-end px-2 pb-0.5 text-xs text-faint max-xl:hidden">
              <span className="truncate">{title}</span>
            </div>
            {destinations.map((destination) => (
              <NavLink key={destination.label} {...destination} />
            ))}
          </Fragment>
        ))}
      </nav>
      <ScreensMenu groups={groups} />
      <div className="p-2 sm:border-t">
        <AccountMenu />
      </div>
    </aside>
  );
}
