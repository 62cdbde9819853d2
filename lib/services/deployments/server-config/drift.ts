// What the console last knew of a server, and what was changed behind its back.
import { compareServers } from '@/lib/plan/model/compare';
import { fingerprintOf } from '@/lib/plan/model/server-config';
import type { Difference, ServerConfig } from '@/lib/plan/types';
import type { Prisma } from '@/lib/store/generated/client';
import { writeTransaction } from '@/lib/store/transaction';
import { isSameSnapshot } from '@/lib/workspace/snapshot';
import { audit } from '../../audit/audit';
import { readRevision } from '../../workspaces/revisions';
import { seal, tryOpen } from '../sealed';
import { consoleCaller, readInstance, type Site } from '../site';
import { describeServer, readHead, recordIn, withExpectationsOf } from './texts';

/** The fields of an instance whose cn=config is what the console expects. */
export function inStep(
  site: Site,
  config: ServerConfig,
  knownRevision: number | null,
): Prisma.InstanceUncheckedUpdateInput {
  return { known: seal(site.caller.context, config), knownRevision, drift: null, driftRevision: null };
}

export async function recordDrift(site: Site, now: ServerConfig, message: string): Promise<number> {
  const instance = await readInstance(site);
  const text = await describeServer(site, instance, now);
  return writeTransaction(site.caller.context.db, async (tx) => {
    const record = { ...text, message, origin: 'drift' } as const;
    // Whoever happened to look did not make the change.
    const noticed = { ...site, caller: consoleCaller(site.caller.context) };
    const { workspaceId, revision } = await recordIn(tx, noticed, instance.workspaceId, record);
    const knownRevision = workspaceId === instance.workspaceId ? undefined : null;
    const data = { workspaceId, knownRevision, drift: fingerprintOf(now), driftRevision: revision };
    await tx.instance.update({ where: { id: instance.id }, data });
    return revision;
  });
}

/** Gives what differs from the known cn=config, and records each new state once. It needs the server's turn. */
export async function noticeDrift(site: Site, now: ServerConfig): Promise<Difference[]> {
  const { context } = site.caller;
  const instance = await readInstance(site);
  const known = tryOpen(context, instance.known);
  const fingerprint = fingerprintOf(now);
  if (!known || (instance.drift === null && fingerprint === fingerprintOf(known))) return [];
  const differences = compareServers(known, now);
  if (differences.length === 0) {
    const revision =
      instance.drift === null
        ? instance.knownRevision
        : await recordDrift(site, now, `${site.name} is as it was before`);
    await context.db.instance.update({ where: { id: instance.id }, data: inStep(site, now, revision) });
  } else if (instance.drift !== fingerprint) {
    await recordDrift(site, now, `${site.name} was changed outside the console`);
  }
  return differences;
}

/** Takes the recorded drift for the known state. */
export async function adopt(site: Site, now: ServerConfig): Promise<void> {
  const { id, driftRevision, workspaceId } = await readInstance(site);
  await writeTransaction(site.caller.context.db, async (tx) => {
    await tx.instance.update({ where: { id }, data: inStep(site, now, driftRevision) });
    await audit(tx, site.caller, {
      action: 'deployment.adopt',
      target: site.name,
      detail: `revision ${driftRevision}`,
      workspaceId: workspaceId ?? undefined,
    });
  });
}

/** Records cn=config in a workspace, or with `null` in a new one, which then follows the server. */
export async function pullInto(
  site: Site,
  now: ServerConfig,
  into: string | null,
): Promise<{ workspaceId: string; revision: number }> {
  const { db } = site.caller.context;
  const instance = await readInstance(site);
  const text = await describeServer(site, instance, now, { workspaceId: into });
  const linkedId = site.server?.workspaceId;
  const snapshot =
    into === null && linkedId
      ? withExpectationsOf(await readHead(db, linkedId), text.snapshot)
      : text.snapshot;
  const { follows } = text;
  const isRecorded = into && follows && isSameSnapshot(await readRevision(db, into, follows), snapshot);
  return writeTransaction(db, async (tx) => {
    const record = { follows, snapshot, origin: 'pulled', message: `Pull ${site.name}` } as const;
    const pulled = isRecorded
      ? { workspaceId: into, revision: follows }
      : await recordIn(tx, site, into, record);
    const data = { ...inStep(site, now, pulled.revision), workspaceId: pulled.workspaceId };
    await tx.instance.update({ where: { id: instance.id }, data });
    return pulled;
  });
}
