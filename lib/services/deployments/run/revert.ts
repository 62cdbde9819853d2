// Reverts a deployment that nobody confirmed, or whose process died.
import type { ServerConfig } from '@/lib/plan/types';
import type { Deployment, Instance } from '@/lib/store/generated/client';
import { audit } from '../../audit/audit';
import type { Caller } from '../../auth/caller';
import { consoleCaller, readInstance, type ConnectedSlapd } from '../connected-slapd';
import { inSyncUpdate, detectDrift } from '../server-config/drift';
import { serverAsSnapshot, recordIfNew, type RevisionToRecord } from '../server-config/server-revisions';
import { isServerFailure, withStopTimeout } from './liveness';
import { withWriteLock } from './lock';
import { restore, describePendingRevert, type RestoreResult } from './restore';

function tryRestore(slapd: ConnectedSlapd, row: Deployment): Promise<RestoreResult> {
  const { signal } = slapd.caller.context.servers.stopping;
  return withWriteLock(slapd, () => withStopTimeout(slapd, signal, restore(slapd, row))).catch(
    (error: unknown): RestoreResult => {
      if (!isServerFailure(error)) throw error;
      return { state: 'reverting', outcome: describePendingRevert(error.message) };
    },
  );
}

/** The server's text without the change. Left in the workspace, the change would return in the next plan. */
async function revisionWithoutChange(
  slapd: ConnectedSlapd,
  instance: Instance,
  { id, workspaceId, revisionBefore }: Deployment,
  known: ServerConfig,
): Promise<RevisionToRecord> {
  const layout = (workspaceId === instance.workspaceId ? revisionBefore : null) ?? undefined;
  const text = await serverAsSnapshot(slapd, instance, known, { layout });
  return { ...text, origin: 'restored', message: `Revert deployment ${id}` };
}

/** The caller must hold the server's lock. `why` is a whole sentence, for the user. */
export async function revert(
  slapd: ConnectedSlapd,
  id: number,
  why: string,
  chooser?: Pick<Caller, 'account' | 'address'>,
): Promise<void> {
  const { context } = slapd.caller;
  const caller = chooser ? { context, ...chooser } : consoleCaller(context);
  const { db, log } = caller.context;
  const row = await db.deployment.update({
    where: { id },
    data: { state: 'reverting', cause: why, outcome: why },
  });
  const { state, outcome, now, known } = await tryRestore(slapd, row);
  const instance = await readInstance(slapd);
  const { workspaceId, revisionAfter } = row;
  // The revert must be recorded as finished even without a revision.
  const text =
    known &&
    (await revisionWithoutChange(slapd, instance, row, known).catch(
      (err: unknown) => void log.error({ err }, 'No revision was recorded'),
    ));
  const isTextKept = known && workspaceId !== null && revisionAfter !== null;
  const note = isTextKept ? ` To try again, restore revision ${revisionAfter} in History.` : '';
  await db.$transaction(async (tx) => {
    await tx.deployment.update({ where: { id }, data: { state, outcome: `${why} ${outcome}${note}` } });
    if (state === 'reverting') return;
    await audit(tx, caller, {
      action: known ? 'deployment.revert' : 'deployment.fail',
      target: slapd.name,
      detail: `deployment ${id}. ${why}`,
      workspaceId: workspaceId ?? undefined,
    });
    if (!known) return;
    const written = { deploymentId: id, state: { in: ['sent', 'done'] as ('sent' | 'done')[] } };
    await tx.deploymentStep.updateMany({ where: written, data: { state: 'undone' } });
    if (isTextKept)
      await tx.revision.updateMany({
        where: { workspaceId, number: revisionAfter },
        data: { origin: 'reverted' },
      });
    const revision =
      text && instance.workspaceId !== null
        ? await recordIfNew(tx, caller, instance.workspaceId, text)
        : null;
    await tx.instance.update({ where: { id: slapd.instanceId }, data: inSyncUpdate(slapd, known, revision) });
  });
  if (now) await detectDrift(slapd, now);
}
