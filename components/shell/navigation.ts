import {
  Activity,
  ArrowLeftRight,
  BookOpen,
  CircleFadingArrowUp,
  FileCode,
  FolderTree,
  Gauge,
  History,
  IdCard,
  Layers,
  ListChecks,
  LockKeyhole,
  Mail,
  Network,
  Pin,
  Plug,
  Radio,
  Rocket,
  ScrollText,
  Server,
  Settings,
  ShieldCheck,
  SlidersHorizontal,
  Users,
  type LucideIcon,
} from 'lucide-react';
import {
  paths,
  serverPath,
  workspacePath,
  type ServerScreen,
  type WorkspaceScreen,
} from '@/components/paths';

export interface Destination {
  readonly label: string;
  readonly icon: LucideIcon;
  readonly href: string;
}

export interface DestinationGroup {
  readonly title: string;
  readonly isOfWorkspace?: boolean;
  readonly destinations: readonly Destination[];
}

const WORKSPACE_SCREENS: Record<string, [WorkspaceScreen, string, LucideIcon][]> = {
  Configure: [
    ['editor', 'Editor', FileCode],
    ['expectations', 'Expectations', Pin],
    ['schema', 'Schema', BookOpen],
    ['history', 'History', History],
    ['deploy', 'Deploy', Rocket],
  ],
  Simulate: [
    ['access', 'Access', ShieldCheck],
    ['traffic', 'Traffic', Radio],
    ['limits', 'Limits', Gauge],
    ['identity', 'Identity', IdCard],
    ['directory', 'Directory', FolderTree],
    ['mail', 'Mail', Mail],
  ],
  Workspace: [
    ['convert', 'Convert', ArrowLeftRight],
    ['upgrade', 'Upgrade', CircleFadingArrowUp],
    ['settings', 'Settings', Settings],
  ],
};

const SERVER_SCREENS: [ServerScreen, string, LucideIcon][] = [
  ['directory', 'Live directory', Network],
  ['schema', 'Live schema', BookOpen],
  ['passwords', 'Lockouts', LockKeyhole],
  ['monitor', 'Monitor', Activity],
  ['config', 'cn=config', SlidersHorizontal],
  ['deployments', 'Deployments', ListChecks],
  ['connection', 'Connection', Plug],
];

const FOR_EVERYONE = [
  { label: 'Workspaces', icon: Layers, href: paths.workspaces },
  { label: 'Servers', icon: Server, href: paths.servers },
];
const FOR_ADMINS = [
  { label: 'Accounts', icon: Users, href: paths.accounts },
  { label: 'Audit log', icon: ScrollText, href: paths.audit },
];

/** These hold a question or a search in their URL, which is still there on coming back. */
const KEEPS_QUERY: readonly (WorkspaceScreen | ServerScreen)[] = [
  'access',
  'traffic',
  'limits',
  'identity',
  'directory',
  'mail',
  'schema',
];

type LastQueries = ReadonlyMap<string, string>;

function hrefOf(screen: WorkspaceScreen | ServerScreen, path: string, lastQueries: LastQueries): string {
  const query = KEEPS_QUERY.includes(screen) && lastQueries.get(path);
  return query ? `${path}?${query}` : path;
}

function serverGroup({ id, name }: { id: string; name: string }, lastQueries: LastQueries): DestinationGroup {
  return {
    title: `Server: ${name}`,
    destinations: SERVER_SCREENS.map(([screen, label, icon]) => ({
      label,
      icon,
      href: hrefOf(screen, serverPath(id, screen), lastQueries),
    })),
  };
}

/** What the sidebar and the command palette offer. */
export function destinationGroups(
  workspaceId: string | undefined,
  server: { id: string; name: string } | undefined,
  isAdmin: boolean,
  lastQueries: LastQueries,
): DestinationGroup[] {
  const general = {
    title: 'Console',
    destinations: isAdmin ? [...FOR_EVERYONE, ...FOR_ADMINS] : FOR_EVERYONE,
  };
  const rest = server ? [serverGroup(server, lastQueries), general] : [general];
  if (workspaceId === undefined) return rest;
  const groups = Object.entries(WORKSPACE_SCREENS).map(([title, screens]) => ({
    title,
    isOfWorkspace: true,
    destinations: screens.map(([screen, label, icon]) => ({
      label,
      icon,
      href: hrefOf(screen, workspacePath(workspaceId, screen), lastQueries),
    })),
  }));
  return [...groups, ...rest];
}
