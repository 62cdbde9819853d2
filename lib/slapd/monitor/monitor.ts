import { MAX_CLIENTS, type ClientConnection, type MonitorStatus, type Replica } from '@/lib/monitor/types';
import type { Connection } from '../connection/connection';
import { readIfAllowed, searchIfAllowed } from '../connection/if-allowed';
import { textOf, textsOf } from '../connection/raw-entry';
import { readCounters } from './counters';
import { readDatabases } from './databases';
import { ALL_ATTRIBUTES, MONITOR, numberOf, timeOf } from './monitor-tree';

export interface ClientList {
  readonly clients: readonly ClientConnection[];
  readonly isCutOff: boolean;
}

export async function readStatus(connection: Connection): Promise<MonitorStatus> {
  const { certificate } = connection;
  const common = { at: Date.now(), certificateExpiresAt: certificate && Date.parse(certificate.validTo) };
  const counters = await readCounters(connection);
  if (counters) {
    const { databases, isCutOff } = await readDatabases(connection);
    return { ...common, ...counters, state: 'readable', databases, isCutOff: isCutOff || counters.isCutOff };
  }
  const root = await readIfAllowed(connection, '', ['monitorContext']);
  const state = root && !textOf(root, 'monitorContext') ? 'missing' : 'denied';
  return { ...common, state, boundAs: await connection.whoAmI() };
}

export async function readClients(connection: Connection): Promise<ClientList> {
  const { entries, cutOff } = await searchIfAllowed(connection, {
    base: `cn=Connections,${MONITOR}`,
    scope: 'one',
    filter: '(objectClass=monitorConnection)',
    attributes: ALL_ATTRIBUTES,
    sizeLimit: MAX_CLIENTS,
  });
  const clients = entries.map((entry) => ({
    number: numberOf(entry, 'monitorConnectionNumber') ?? 0,
    dn: textOf(entry, 'monitorConnectionAuthzDN') ?? '',
    peer: textOf(entry, 'monitorConnectionPeerAddress') ?? '',
    listener: textOf(entry, 'monitorConnectionListener') ?? '',
    openedAt: timeOf(entry, 'monitorConnectionStartTime'),
    activeAt: timeOf(entry, 'monitorConnectionActivityTime'),
    completed: numberOf(entry, 'monitorConnectionOpsCompleted'),
    executing: numberOf(entry, 'monitorConnectionOpsExecuting'),
    pending: numberOf(entry, 'monitorConnectionOpsPending'),
  }));
  return { clients, isCutOff: cutOff !== undefined };
}

/** Works without a monitor too: the change numbers are on the suffix entries. */
export async function readReplicas(connection: Connection): Promise<Replica[]> {
  const { databases } = await readDatabases(connection);
  const root = await readIfAllowed(connection, '', ['namingContexts']);
  const consumed = databases.filter(({ links }) => links.length > 0).flatMap(({ suffixes }) => suffixes);
  return Promise.all(
    [...new Set([...textsOf(root, 'namingContexts'), ...consumed])].map(async (suffix) => {
      const entry = await readIfAllowed(connection, suffix, ['contextCSN', 'entryUUID']);
      const database = databases.find(({ suffixes }) => suffixes.includes(suffix));
      return { suffix, uuid: textOf(entry, 'entryUUID'), csns: textsOf(entry, 'contextCSN'), database };
    }),
  );
}
