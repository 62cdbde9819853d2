import {
  ArrowLeftRight,
  CircleFadingArrowUp,
  FileCode,
  FolderTree,
  Gauge,
  History,
  IdCard,
  Layers,
  Pin,
  ScrollText,
  Settings,
  ShieldCheck,
  Users,
  type LucideIcon,
} from 'lucide-react';
import { paths, workspacePath, type WorkspaceScreen } from '../paths';

export interface Destination {
  readonly label: string;
  readonly icon: LucideIcon;
  readonly href: string;
}

export interface DestinationGroup {
  readonly title: string;
  readonly destinations: readonly Destination[];
}

const WORKSPACE_SCREENS: Record<string, [WorkspaceScreen, string, LucideIcon][]> = {
  Configure: [
    ['editor', 'Editor', FileCode],
    ['expectations', 'Expectations', Pin],
    ['history', 'History', History],
  ],
  Simulate: [
    ['access', 'Access', ShieldCheck],
    ['limits', 'Limits', Gauge],
    ['identity', 'Identity', IdCard],
    ['directory', 'Directory', FolderTree],
  ],
  Workspace: [
    ['convert', 'Convert', ArrowLeftRight],
    ['upgrade', 'Upgrade', CircleFadingArrowUp],
    ['settings', 'Settings', Settings],
  ],
};

const FOR_EVERYONE = [{ label: 'Workspaces', icon: Layers, href: paths.workspaces }];
const FOR_ADMINS = [
  { label: 'Accounts', icon: Users, href: paths.accounts },
  { label: 'Audit log', icon: ScrollText, href: paths.audit },
];

/** What the sidebar and the command palette offer. */
export function destinationGroups(workspaceId: string | undefined, isAdmin: boolean): DestinationGroup[] {
  const general = {
    title: 'Console',
    destinations: isAdmin ? [...FOR_EVERYONE, ...FOR_ADMINS] : FOR_EVERYONE,
  };
  if (workspaceId === undefined) return [general];
  const groups = Object.entries(WORKSPACE_SCREENS).map(([title, screens]) => ({
    title,
    destinations: screens.map(([screen, label, icon]) => ({
      label,
      icon,
      href: workspacePath(workspaceId, screen),
    })),
  }));
  return [...groups, general];
}
