// A workspace's traffic. The digest is parsed only in jobs, since a large one would hold up other requests.
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { Transaction } from '@/lib/store/store';
import type { Traffic } from '@/lib/traffic/digest-schema';
import { hasRole } from '@/lib/workspace/roles';
import type { JsonText } from '../answers/json-text';
import { audit } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import type { PreparedTraffic } from '../jobs/prepare-traffic';
import { reclaimSpace, withStaging } from './staging';
import { readWorkspace, type WorkspaceSummary } from './workspaces';

const SMALL_JSON_BYTES = 2_000_000;
const SMALL_GZIPPED_BYTES = 200_000;

function noTraffic(): ServiceError {
  return new ServiceError('not-found', 'This workspace has no traffic. Upload a log.');
}

/** Checks a digest and drops its secrets. It stores nothing yet. */
export async function checkTraffic({ context }: Caller, json: Uint8Array): Promise<PreparedTraffic> {
  const prepared = await context.runJob('prepareTraffic', json, { isSmall: json.length < SMALL_JSON_BYTES });
  if ('problem' in prepared) throw new ServiceError('invalid', prepared.problem);
  return prepared;
}

export async function storeTraffic(
  tx: Transaction,
  caller: Caller,
  workspaceId: string,
  traffic: PreparedTraffic,
): Promise<void> {
  const target = (await readWorkspace(tx, workspaceId)).name;
  await tx.traffic.deleteMany({ where: { workspaceId } });
  await tx.traffic.create({
    data: { ...traffic, workspaceId, uploadedBy: caller.account.username },
    select: { id: true },
  });
  await audit(tx, caller, { action: 'traffic.upload', target, detail: traffic.name, workspaceId });
}

export async function copyTraffic(
  tx: Transaction,
  caller: Caller,
  fromId: string,
  toId: string,
): Promise<void> {
  const row = await tx.traffic.findUnique({ where: { workspaceId: fromId } });
  if (!row) return;
  const { name, requests, clients, gzipped } = row;
  await storeTraffic(tx, caller, toId, { name, requests: Number(requests), clients, gzipped });
}

/** The old traffic stays in place unless the new one is checked and stored. */
export async function uploadTraffic(
  caller: Caller,
  workspaceId: string,
  json: Uint8Array,
  signal?: AbortSignal,
): Promise<WorkspaceSummary> {
  requireRole(caller, 'editor');
  const { db } = caller.context;
  await readWorkspace(db, workspaceId);
  const traffic = await checkTraffic(caller, json);
  return withStaging(caller.context, traffic.gzipped.length, () =>
    db.$transaction(async (tx) => {
      if (signal?.aborted) throw new ServiceError('invalid', 'The upload was cancelled.');
      await storeTraffic(tx, caller, workspaceId, traffic);
      return readWorkspace(tx, workspaceId);
    }),
  );
}

/** The digest as JSON: whole for editors, and masked for viewers. Undefined if the workspace has none. */
export async function trafficJson(
  { context: { db, runJob }, account }: Caller,
  workspaceId: string,
): Promise<Uint8Array | undefined> {
  const row = await db.traffic.findUnique({ where: { workspaceId }, select: { gzipped: true } });
  if (!row) return undefined;
  if (hasRole(account.role, 'editor')) return promisify(gunzip)(row.gzipped);
  return runJob('maskStoredTraffic', row.gzipped, { isSmall: row.gzipped.length < SMALL_GZIPPED_BYTES });
}

export async function getTraffic(caller: Caller, workspaceId: string): Promise<JsonText<Traffic>> {
  await readWorkspace(caller.context.db, workspaceId);
  const json = await trafficJson(caller, workspaceId);
  if (!json) throw noTraffic();
  return new TextDecoder().decode(json) as JsonText<Traffic>;
}

export async function deleteTraffic(caller: Caller, workspaceId: string): Promise<void> {
  requireRole(caller, 'editor');
  await caller.context.db.$transaction(async (tx) => {
    const { name, traffic } = await readWorkspace(tx, workspaceId);
    if (!traffic) throw noTraffic();
    await tx.traffic.deleteMany({ where: { workspaceId } });
    await audit(tx, caller, { action: 'traffic.delete', target: name, detail: traffic.name, workspaceId });
  });
  await reclaimSpace(caller.context);
}
