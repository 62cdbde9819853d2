import { nameInRelease } from '@/lib/config/catalog/renamed';
import type { ConfigNode } from './tree';

/** The attribute that lets a replica take writes. */
export function multiProviderOf({ release }: ConfigNode): string {
  return nameInRelease('olcMultiProvider', release);
}

export function isReplica(database: ConfigNode | undefined): boolean {
  return !!(database?.get('olcSyncrepl') ?? database?.get('olcUpdateDN'));
}

export function isReadOnlyReplica(database: ConfigNode | undefined): boolean {
  return !!database && isReplica(database) && database.texts(multiProviderOf(database))[0] !== 'TRUE';
}
