// Takes back a deployment that nobody confirmed, or whose process died.
import type { ServerConfig } from '@/lib/plan/types';
import type { Deployment, Instance } from '@/lib/store/generated/client';
import { writeTransaction } from '@/lib/store/transaction';
import { audit } from '../../audit/audit';
import { inStep, noticeDrift } from '../server-config/drift';
import { isObstacle, whileAnswering } from './liveness';
import { restore, stillInPlace, type Ending } from './restore';
import { readInstance, type Site } from '../site';
import { describeServer, recordIfNew, type TextRecord } from '../server-config/texts';
import { whileWriting } from './lock';

function tryRestore(site: Site, row: Deployment): Promise<Ending> {
  const { signal } = site.caller.context.servers.stopping;
  return whileWriting(site, () => whileAnswering(site, signal, restore(site, row))).catch(
    (error: unknown): Ending => {
      if (!isObstacle(error)) throw error;
      return { state: 'reverting', outcome: stillInPlace(error.message) };
    },
  );
}

/** The server's text without the change. Left in the workspace, the change would return in the next plan. */
async function textWithout(
  site: Site,
  instance: Instance,
  { id, workspaceId, revisionBefore }: Deployment,
  known: ServerConfig,
): Promise<TextRecord> {
  const layout = (workspaceId === instance.workspaceId ? revisionBefore : null) ?? undefined;
  const text = await describeServer(site, instance, known, { layout });
  return { ...text, origin: 'restored', message: `Revert deployment ${id}` };
}

/** It needs the server's turn. `why` is a sentence. */
export async function revert(site: Site, id: number, why: string): Promise<void> {
  const { caller } = site;
  const { db, log } = caller.context;
  const row = await db.deployment.update({
    where: { id },
    data: { state: 'reverting', cause: why, outcome: why },
  });
  const { state, outcome, now, known } = await tryRestore(site, row);
  const instance = await readInstance(site);
  const { workspaceId, revisionAfter } = row;
  // Without its text it is still a finished revert.
  const text =
    known &&
    (await textWithout(site, instance, row, known).catch(
      (err: unknown) => void log.error({ err }, 'No revision was recorded'),
    ));
  const isTextKept = known && workspaceId !== null && revisionAfter !== null;
  const note = isTextKept ? ` To try again, restore revision ${revisionAfter} in History.` : '';
  await writeTransaction(db, async (tx) => {
    await tx.deployment.update({ where: { id }, data: { state, outcome: `${why} ${outcome}${note}` } });
    if (state === 'reverting') return;
    await audit(tx, caller, {
      action: known ? 'deployment.revert' : 'deployment.fail',
      target: site.name,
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
    await tx.instance.update({ where: { id: site.instanceId }, data: inStep(site, known, revision) });
  });
  if (now) await noticeDrift(site, now);
}
