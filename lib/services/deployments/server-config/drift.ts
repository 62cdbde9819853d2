// The cn=config that the console last saw on a server, and drift: the changes that were made outside the console.
import { compareServers } from '@/lib/plan/model/compare';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import type { Difference, ServerConfig } from '@/lib/plan/types';
import type { Prisma } from '@/lib/store/generated/client';
import { isSameSnapshot } from '@/lib/workspace/snapshot';
import { audit } from '../../audit/audit';
import { readRevision } from '../../workspaces/revisions';
import { copyTraffic } from '../../workspaces/traffic';
import { consoleCaller, readInstance, type ConnectedSlapd } from '../connected-slapd';
import { seal, tryUnseal } from '../sealed';
import { serverAsSnapshot, readHead, recordInWorkspace, withExpectationsOf } from './server-revisions';

/** The update that records `config` as the instance's known cn=config, without drift. */
export function inSyncUpdate(
  slapd: ConnectedSlapd,
  config: ServerConfig,
  knownRevision: number | null,
): Prisma.InstanceUncheckedUpdateInput {
  return { known: seal(slapd.caller.context, config), knownRevision, drift: null, driftRevision: null };
}

export async function recordDrift(
  slapd: ConnectedSlapd,
  now: ServerConfig,
  message: string,
): Promise<number> {
  const instance = await readInstance(slapd);
  const text = await serverAsSnapshot(slapd, instance, now);
  return slapd.caller.context.db.$transaction(async (tx) => {
    const record = { ...text, message, origin: 'drift' } as const;
    // The console is the author, since the user whose request found the drift did not cause it.
    const asConsole = { ...slapd, caller: consoleCaller(slapd.caller.context) };
    const { workspaceId, revision } = await recordInWorkspace(tx, asConsole, instance.workspaceId, record);
    const knownRevision = workspaceId === instance.workspaceId ? undefined : null;
    const data = { workspaceId, knownRevision, drift: fingerprintOf(now), driftRevision: revision };
    await tx.instance.update({ where: { id: instance.id }, data });
    return revision;
  });
}

/** Returns the drift, and records each new state once. The caller must hold the server's lock. */
export async function detectDrift(slapd: ConnectedSlapd, now: ServerConfig): Promise<Difference[]> {
  const { context } = slapd.caller;
  const instance = await readInstance(slapd);
  const known = tryUnseal(context, instance.known);
  const fingerprint = fingerprintOf(now);
  if (!known || (instance.drift === null && fingerprint === fingerprintOf(known))) return [];
  const differences = compareServers(known, now);
  if (differences.length === 0) {
    const revision =
      instance.drift === null
        ? instance.knownRevision
        : await recordDrift(slapd, now, `${slapd.name} is as it was before`);
    await context.db.instance.update({
      where: { id: instance.id },
      data: inSyncUpdate(slapd, now, revision),
    });
  } else if (instance.drift !== fingerprint) {
    await recordDrift(slapd, now, `${slapd.name} was changed outside the console`);
  }
  return differences;
}

/** Accepts the recorded drift as the known state. */
export async function adoptRecordedDrift(slapd: ConnectedSlapd, now: ServerConfig): Promise<void> {
  const { id, driftRevision, workspaceId } = await readInstance(slapd);
  await slapd.caller.context.db.$transaction(async (tx) => {
    await tx.instance.update({ where: { id }, data: inSyncUpdate(slapd, now, driftRevision) });
    await audit(tx, slapd.caller, {
      action: 'deployment.adopt',
      target: slapd.name,
      detail: `revision ${driftRevision}`,
      workspaceId: workspaceId ?? undefined,
    });
  });
}

/** Records cn=config in a workspace, or with `null` in a new one, which then follows the server. */
export async function pullInto(
  slapd: ConnectedSlapd,
  now: ServerConfig,
  into: string | null,
): Promise<{ workspaceId: string; revision: number }> {
  const { db } = slapd.caller.context;
  const instance = await readInstance(slapd);
  const text = await serverAsSnapshot(slapd, instance, now, { workspaceId: into });
  const linkedId = slapd.server?.workspaceId;
  const snapshot =
    into === null && linkedId
      ? withExpectationsOf(await readHead(db, linkedId), text.snapshot)
      : text.snapshot;
  const { follows } = text;
  const isRecorded = into && follows && isSameSnapshot(await readRevision(db, into, follows), snapshot);
  return db.$transaction(async (tx) => {
    const record = { follows, snapshot, origin: 'pulled', message: `Pull ${slapd.name}` } as const;
    const pulled = isRecorded
      ? { workspaceId: into, revision: follows }
      : await recordInWorkspace(tx, slapd, into, record);
    if (into === null && linkedId) await copyTraffic(tx, slapd.caller, linkedId, pulled.workspaceId);
    const data = { ...inSyncUpdate(slapd, now, pulled.revision), workspaceId: pulled.workspaceId };
    await tx.instance.update({ where: { id: instance.id }, data });
    return pulled;
  });
}
