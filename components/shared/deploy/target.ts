import { apiPath } from '@/components/paths';

/** What a change goes to: a server, or by its workspace's id the files that `serve FILE` opened. */
export interface Target {
  readonly kind: 'server' | 'disk';
  readonly id: string;
  readonly name: string;
}

export function targetUrl({ kind, id }: Target, action: 'plan' | 'deployments'): string {
  return kind === 'server' ? apiPath('servers', id, action) : apiPath('workspaces', id, 'disk', action);
}
