export type UrlQuery = Record<string, string | number | undefined>;

export type WorkspaceScreen =
  | 'editor'
  | 'access'
  | 'traffic'
  | 'limits'
  | 'identity'
  | 'mail'
  | 'directory'
  | 'expectations'
  | 'schema'
  | 'history'
  | 'deploy'
  | 'convert'
  | 'upgrade'
  | 'explain'
  | 'settings';

export type ServerScreen =
  'directory' | 'schema' | 'passwords' | 'monitor' | 'config' | 'deployments' | 'connection';

/** Empty, or the sub-path that the pages were built for. Next's links and router add it by themselves. */
export const BASE_PATH = process.env.SLAPD_CONSOLE_BASE_PATH ?? '';

export const paths = {
  home: '/',
  signIn: '/sign-in',
  setup: '/setup',
  workspaces: '/workspaces',
  newWorkspace: '/workspaces/new',
  servers: '/servers',
  newServer: '/servers/new',
  accounts: '/accounts',
  audit: '/audit',
  explain: '/explain',
};

export function withQuery(path: string, query: UrlQuery = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined);
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return search ? `${path}?${search}` : path;
}

export function workspacePath(workspace: string, screen: WorkspaceScreen, query?: UrlQuery): string {
  return withQuery(`/w/${encodeURIComponent(workspace)}/${screen}`, query);
}

export function serverPath(server: string, screen: ServerScreen, query?: UrlQuery): string {
  return withQuery(`/s/${encodeURIComponent(server)}/${screen}`, query);
}

export function editorPath(workspace: string, file?: string, line?: number): string {
  return workspacePath(workspace, 'editor', { file, line });
}
