import type { ConfigNode } from './tree';

export function isReplica(database: ConfigNode | undefined): boolean {
  return !!(database?.get('olcSyncrepl') ?? database?.get('olcUpdateDN'));
}

export function isReadOnlyReplica(database: ConfigNode | undefined): boolean {
  return !!database && isReplica(database) && database.texts('olcMultiProvider')[0] !== 'TRUE';
}
