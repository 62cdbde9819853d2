// Connects to a slapd for a deployment, and finds its `Instance`: the store's record of that slapd.
import type { AttributeName } from '@/lib/config/catalog/names';
import { runsFromFile } from '@/lib/plan/model/server-config';
import type { ServerConfig } from '@/lib/plan/types';
import { ConfigUnreadable, readServerConfig } from '@/lib/slapd/apply/read';
import type { BoundServer } from '@/lib/slapd/apply/types';
import { textOf } from '@/lib/slapd/connection/raw-entry';
import type { DeploymentState, Instance, Server } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { requireRole, type Caller } from '../auth/caller';
import type { Context } from '../context';
import { openForDeployment, toServiceError } from '../servers/connections';
import { canonicalAddress, addressOfServer, mayBeSameServer } from './addresses';
import { tryUnseal } from './sealed';

export const UNFINISHED: DeploymentState[] = ['applying', 'unconfirmed', 'reverting'];

/** One administrator's connection to a running slapd, with the id of its record in the store. */
export interface ConnectedSlapd {
  readonly caller: Caller;
  /** Replaced if the connection is lost during a wait. */
  bound: BoundServer;
  readonly name: string;
  readonly instanceId: string;
  readonly configId: string;
  /** The saved connection. The command line has none. */
  readonly server?: Server;
}

type InstanceIdentity = Pick<ConnectedSlapd, 'instanceId' | 'configId'>;

/** The caller for work that the console does by itself. */
export function consoleCaller(context: Context): Caller {
  return { context, account: { id: '', username: '(console)', role: 'admin' } };
}

/** The entryUUID of cn=config and the entryCSN of each entry. */
export async function readUuidAndCsns({
  connection,
}: BoundServer): Promise<{ uuid: string; csns: string[] }> {
  const attributes = ['entryUUID', 'entryCSN'];
  const { entries } = await connection.search({ base: 'cn=config', scope: 'sub', attributes });
  return {
    uuid: textOf(entries[0], 'entryUUID') ?? '',
    csns: entries.flatMap((entry) => textOf(entry, 'entryCSN') ?? []),
  };
}

/** Two servers on one machine cannot share a database's folder. */
function sharesFolders(known: ServerConfig | undefined, now: ServerConfig): boolean {
  const [mine = [], theirs = []] = [known, now].map((config) =>
    config?.entries.flatMap(({ attributes }) => attributes['olcDbDirectory' satisfies AttributeName] ?? []),
  );
  return mine.length === 0 || mine.some((folder) => theirs.includes(folder));
}

/** Merges two instances that turn out to be the same slapd. */
async function mergeInstances(tx: Transaction, keptId: string, otherId: string): Promise<void> {
  const [where, data] = [{ instanceId: otherId }, { instanceId: keptId }];
  if (await tx.deployment.count({ where: { ...where, state: { in: UNFINISHED } } })) return;
  await tx.deployment.updateMany({ where, data });
  await tx.$executeRaw`UPDATE OR IGNORE InstanceAddress SET instanceId = ${keptId} WHERE instanceId = ${otherId}`;
  await tx.instance.delete({ where: { id: otherId } });
}

/** An unfinished deployment may be what keeps cn=config from being read, and it must still be undone. */
async function identifyUnreadable(
  { db }: Context,
  bound: BoundServer,
  address: string,
): Promise<InstanceIdentity | undefined> {
  const uuid = textOf(await bound.connection.read('cn=config', ['entryUUID']), 'entryUUID');
  const instance =
    uuid &&
    (await db.instance.findFirst({
      where: {
        configId: { in: [uuid, ''] },
        addresses: { some: { address } },
        deployments: { some: { state: { in: UNFINISHED } } },
      },
    }));
  return instance ? { instanceId: instance.id, configId: instance.configId } : undefined;
}

/**
 * An address alone does not identify a slapd, as it may pass to another server. Nor does the entryUUID of
 * cn=config, which copies of one slapd.d share. At a new address, only the entryCSNs of our own writes prove
 * that a slapd is a known one.
 */
async function identifyInstance(
  context: Context,
  bound: BoundServer,
  address: string,
): Promise<InstanceIdentity> {
  let config: ServerConfig;
  try {
    config = await readServerConfig(bound.connection);
  } catch (error) {
    const identity = error instanceof ConfigUnreadable && (await identifyUnreadable(context, bound, address));
    if (identity) return identity;
    throw error;
  }
  const { uuid, csns } = await readUuidAndCsns(bound);
  const configId = runsFromFile(config) ? '' : uuid;
  return context.db.$transaction(async (tx) => {
    const candidates = await tx.instance.findMany({
      where: { configId },
      include: { addresses: true, deployments: { select: { id: true }, orderBy: { id: 'desc' }, take: 1 } },
    });
    const [found, ...others] = candidates
      .filter(
        ({ addresses, marks, known }) =>
          addresses.some((each) => each.address === address) ||
          (addresses.some((each) => mayBeSameServer(each.address, address)) &&
            csns.some((csn) => marks.includes(csn)) &&
            sharesFolders(tryUnseal(context, known), config)),
      )
      .sort((a, b) => (b.deployments[0]?.id ?? 0) - (a.deployments[0]?.id ?? 0));
    const { id } = found ?? (await tx.instance.create({ data: { configId } }));
    for (const other of others) await mergeInstances(tx, id, other.id);
    // A replaced row gets the highest rowid, which marks who has the address now.
    await tx.$executeRaw`INSERT OR REPLACE INTO InstanceAddress (address, instanceId) VALUES (${address}, ${id})`;
    return { instanceId: id, configId };
  });
}

/** The slapd that last answered at a saved server's address. It needs no connection. */
export async function instanceOf(tx: Transaction, server: Server): Promise<Instance | undefined> {
  const [row] = await tx.$queryRaw<{ instanceId: string }[]>`
    SELECT instanceId FROM InstanceAddress WHERE address = ${addressOfServer(server)} ORDER BY rowid DESC LIMIT 1`;
  return (row && (await tx.instance.findUnique({ where: { id: row.instanceId } }))) ?? undefined;
}

export function readInstance({ caller, instanceId }: ConnectedSlapd): Promise<Instance> {
  return caller.context.db.instance.findUniqueOrThrow({ where: { id: instanceId } });
}

/** For the command line, which brings its own connection. */
export async function identifySlapd(caller: Caller, bound: BoundServer): Promise<ConnectedSlapd> {
  requireRole(caller, 'admin');
  const name = canonicalAddress(bound.connection.endpoint.url);
  return { caller, bound, name, ...(await identifyInstance(caller.context, bound, name)) };
}

/** Connects to a saved server's cn=config for as long as `use` runs. */
export async function withConnectedSlapd<T>(
  caller: Caller,
  serverId: string,
  needs: { write?: boolean },
  use: (slapd: ConnectedSlapd) => Promise<T>,
): Promise<T> {
  const { server, ...bound } = await openForDeployment(caller, serverId, needs);
  let slapd: ConnectedSlapd | undefined;
  try {
    const identity = await identifyInstance(caller.context, bound, addressOfServer(server));
    return await use((slapd = { caller, bound, server, name: server.name, ...identity }));
  } catch (error) {
    throw toServiceError(error);
  } finally {
    (slapd?.bound ?? bound).connection.close();
  }
}
