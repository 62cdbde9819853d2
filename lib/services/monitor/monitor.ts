import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { isReplicated, replicaSets, type ReplicatedServer } from '@/lib/monitor/replication';
import type { MonitorStatus } from '@/lib/monitor/types';
import { type ClientList, readClients, readReplicas, readStatus } from '@/lib/slapd/monitor/monitor';
import { replicaSetSchema } from '../answers/monitor';
import type { Infer } from '../answers/schema-for';
import type { Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import { withConnection } from '../servers/connections';
import { listServers, type ServerSummary } from '../servers/servers';

/** A server that hangs must not delay the results of the others. */
const PEER_TIMEOUT_MS = 4000;

const unreadServerSchema = z.object({
  id: z.string(),
  name: z.string(),
  reason: z.string(),
  unreachableUrl: z.string().optional().describe('Its URL, if it gave no answer at all.'),
});
type UnreadServer = Infer<typeof unreadServerSchema>;

export const replicationSchema = z
  .object({
    sets: z.array(replicaSetSchema),
    unread: z
      .array(unreadServerSchema)
      .describe('Saved servers that may hold a copy, but could not be asked.'),
  })
  .meta({ id: 'Replication' });
export type Replication = Infer<typeof replicationSchema>;

export function getMonitorStatus(caller: Caller, serverId: string): Promise<MonitorStatus> {
  return withConnection(caller, serverId, {}, readStatus);
}

export function listClients(caller: Caller, serverId: string): Promise<ClientList> {
  return withConnection(caller, serverId, {}, readClients);
}

function readReplicatedServer(caller: Caller, id: string): Promise<ReplicatedServer> {
  return withConnection(caller, id, {}, async (connection, { name }) => ({
    id,
    name,
    replicas: await readReplicas(connection),
  }));
}

function askPeer(caller: Caller, { id, name, url }: ServerSummary): Promise<ReplicatedServer | UnreadServer> {
  const answer = readReplicatedServer(caller, id).catch((error: unknown) => {
    if (!(error instanceof ServiceError)) throw error;
    return {
      id,
      name,
      reason: error.message,
      unreachableUrl: error.code === 'server-unreachable' ? url : undefined,
    };
  });
  return Promise.race([
    answer,
    sleep(
      PEER_TIMEOUT_MS,
      { id, name, reason: 'It did not answer in time.', unreachableUrl: url },
      { ref: false },
    ),
  ]);
}

/** Compares with the console's other servers. An address that a server names is never followed. */
export async function getReplication(caller: Caller, serverId: string): Promise<Replication> {
  const server = await readReplicatedServer(caller, serverId);
  if (!server.replicas.some(isReplicated)) return { sets: [], unread: [] };
  const others = (await listServers(caller)).filter(({ id, sandbox }) => id !== serverId && !sandbox);
  const answers = await Promise.all(others.map((other) => askPeer(caller, other)));
  return {
    sets: replicaSets(
      server,
      answers.filter((answer) => 'replicas' in answer),
    ),
    unread: answers.filter((answer) => 'reason' in answer),
  };
}
