import { formatDn, parseDn } from '@/lib/ldap/dn/dn';
import { valueOrThrow } from '@/lib/ldap/parsed';
import type { ConsumerLink, DatabaseStatus, MdbPages } from '@/lib/monitor/types';
import type { Connection } from '../connection/connection';
import { searchIfAllowed } from '../connection/if-allowed';
import { textOf, textsOf } from '../connection/raw-entry';
import type { RawEntry } from '../connection/types';
import { ALL_ATTRIBUTES, MONITOR, numberOf, timeOf } from './monitor-tree';

const DATABASES = `cn=Databases,${MONITOR}`;

function isChildOf(entry: RawEntry, parent: string): boolean {
  return formatDn(valueOrThrow(parseDn(entry.dn)).slice(1)).toLowerCase() === parent.toLowerCase();
}

function toLink(entry: RawEntry): ConsumerLink {
  return {
    name: textOf(entry, 'cn') ?? '',
    providers: textsOf(entry, 'olmSRProviderURIList'),
    isConnected: Boolean(textOf(entry, 'olmSRConnection')),
    phase: textOf(entry, 'olmSRSyncPhase') ?? '',
    lastAttempt: timeOf(entry, 'olmSRLastConnect'),
    lastContact: timeOf(entry, 'olmSRLastContact'),
    nextAttempt: timeOf(entry, 'olmSRNextConnect'),
  };
}

function pagesOf(entry: RawEntry): MdbPages | undefined {
  const max = numberOf(entry, 'olmMDBPagesMax');
  const used = numberOf(entry, 'olmMDBPagesUsed');
  return max && used !== undefined ? { max, used, free: numberOf(entry, 'olmMDBPagesFree') ?? 0 } : undefined;
}

function toDatabase(entry: RawEntry, consumers: readonly RawEntry[]): DatabaseStatus {
  return {
    name: textOf(entry, 'cn') ?? '',
    type: textOf(entry, 'monitoredInfo') ?? '',
    suffixes: [...textsOf(entry, 'namingContexts'), ...textsOf(entry, 'configContext')],
    overlays: textsOf(entry, 'monitorOverlay'),
    isReadOnly: textOf(entry, 'readOnly') === 'TRUE',
    isShadow: textOf(entry, 'monitorIsShadow') === 'TRUE',
    entries: numberOf(entry, 'olmMDBEntries'),
    pages: pagesOf(entry),
    links: consumers.filter((consumer) => isChildOf(consumer, entry.dn)).map(toLink),
  };
}

export async function readDatabases(
  connection: Connection,
): Promise<{ databases: DatabaseStatus[]; isCutOff: boolean }> {
  const { entries, cutOff } = await searchIfAllowed(connection, {
    base: DATABASES,
    attributes: ALL_ATTRIBUTES,
    scope: 'sub',
  });
  const consumers = entries.filter((entry) => textOf(entry, 'olmSRProviderURIList') !== undefined);
  const databases = entries
    .filter(
      (entry) =>
        /^Database \d+$/.test(textOf(entry, 'cn') ?? '') && textOf(entry, 'monitoredInfo') !== 'monitor',
    )
    .map((entry) => toDatabase(entry, consumers));
  return { databases, isCutOff: cutOff !== undefined };
}
