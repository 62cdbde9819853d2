// Takes back a deployment that nobody confirmed, or whose process died.
import { ConnectionError, LdapError } from '@/lib/slapd/connection/errors';
import { ConfigUnreadable } from '@/lib/slapd/deploy/read';
import type { Deployment } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { writeTransaction } from '@/lib/store/transaction';
import { audit } from '../audit';
import { inStep, noticeDrift } from './drift';
import { findDeployments, type DeploymentRecord } from './records';
import { restore, stillInPlace, type Ending } from './restore';
import { seal } from './sealed';
import { readInstance, UNFINISHED, type Site } from './site';
import { whileWriting } from './turns';

/** It needs the server's turn. `why` is a sentence. */
export async function revert(site: Site, id: number, why: string): Promise<void> {
  const { db } = site.caller.context;
  const row = await db.deployment.update({ where: { id }, data: { state: 'reverting', outcome: why } });
  const { state, outcome, now, known } = await whileWriting(site, () => restore(site, row)).catch(
    (error: unknown): Ending => {
      if (!(
        error instanceof ConnectionError ||
        error instanceof LdapError ||
        error instanceof ConfigUnreadable
      ))
        throw error;
      return { state: 'reverting', outcome: stillInPlace(error.message) };
    },
  );
  const instance = await readInstance(site);
  await writeTransaction(db, async (tx) => {
    await tx.deployment.update({ where: { id }, data: { state, outcome: `${why} ${outcome}` } });
    if (state === 'reverting') return;
    await audit(tx, site.caller, {
      action: known ? 'deployment.revert' : 'deployment.fail',
      target: site.name,
      detail: `deployment ${id}. ${why}`,
      workspaceId: row.workspaceId ?? undefined,
    });
    if (!known) return;
    const written = { deploymentId: id, state: { in: ['sent', 'done'] as ('sent' | 'done')[] } };
    await tx.deploymentStep.updateMany({ where: written, data: { state: 'undone' } });
    const knownRevision =
      instance.workspaceId === row.workspaceId ? row.revisionBefore : instance.knownRevision;
    const data = instance.drift
      ? { knownRevision, known: seal(site.caller.context, known) }
      : inStep(site, known, knownRevision);
    await tx.instance.update({ where: { id: site.instanceId }, data });
  });
  if (now) await noticeDrift(site, now);
}

export function findUnfinished({ caller, instanceId }: Site): Promise<DeploymentRecord[]> {
  return findDeployments(caller.context.db, { instanceId, state: { in: UNFINISHED } });
}

function unfinishedRows(
  db: Transaction,
  instanceId: string,
): Promise<Pick<Deployment, 'id' | 'confirmBy'>[]> {
  return db.deployment.findMany({
    where: { instanceId, state: { in: UNFINISHED } },
    select: { id: true, confirmBy: true },
    orderBy: { id: 'desc' },
  });
}

function whyUnfinished({ confirmBy }: Pick<Deployment, 'confirmBy'>): string {
  return confirmBy ? 'It was never confirmed.' : 'It was interrupted.';
}

/** Reverts what a dead process left unfinished, and gives those deployments. It needs the server's turn. */
export async function settle(site: Site): Promise<DeploymentRecord[]> {
  const { db } = site.caller.context;
  const unfinished = await unfinishedRows(db, site.instanceId);
  for (const row of unfinished) await revert(site, row.id, whyUnfinished(row));
  return findDeployments(db, { id: { in: unfinished.map(({ id }) => id) } });
}

/** Says what keeps the console from settling a server. It needs the server's turn. */
export async function postponeSettling(db: Transaction, instanceId: string, obstacle: string): Promise<void> {
  for (const row of await unfinishedRows(db, instanceId)) {
    const data = { state: 'reverting', outcome: `${whyUnfinished(row)} ${stillInPlace(obstacle)}` } as const;
    await db.deployment.updateMany({ where: { id: row.id }, data });
  }
}
