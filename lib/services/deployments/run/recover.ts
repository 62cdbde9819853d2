// Recovers the deployments that lost their process or their server: a kept one is finished, and any other is
// reverted.
import type { Deployment } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { UNFINISHED, type ConnectedSlapd } from '../connected-slapd';
import { findDeployments, type DeploymentRecord } from '../records';
import { HELD_STEPS_UNFINISHED, runHeldSteps } from './held-steps';
import { describePendingRevert } from './restore';
import { revert } from './revert';

type Unfinished = Pick<Deployment, 'id' | 'confirmBy' | 'cause' | 'keptBy'>;

export function findUnfinished({ caller, instanceId }: ConnectedSlapd): Promise<DeploymentRecord[]> {
  return findDeployments(caller.context.db, { instanceId, state: { in: UNFINISHED } });
}

function unfinishedRows(db: Transaction, instanceId: string): Promise<Unfinished[]> {
  return db.deployment.findMany({
    where: { instanceId, state: { in: UNFINISHED } },
    select: { id: true, confirmBy: true, cause: true, keptBy: true },
    orderBy: { id: 'desc' },
  });
}

function whyUnfinished({ cause, confirmBy }: Unfinished): string {
  return cause ?? (confirmBy ? 'It was never confirmed.' : 'It was interrupted.');
}

/** Returns the deployments that were unfinished. The caller must hold the server's lock. */
export async function recoverDeployments(slapd: ConnectedSlapd): Promise<DeploymentRecord[]> {
  const { db, servers } = slapd.caller.context;
  const { signal } = servers.stopping;
  const unfinished = await unfinishedRows(db, slapd.instanceId);
  for (const row of unfinished) {
    if (signal.aborted) break;
    const work =
      row.keptBy === null
        ? revert(slapd, row.id, whyUnfinished(row))
        : runHeldSteps(slapd, row.id, { signal });
    servers.recoveries.add(work);
    await work.finally(() => servers.recoveries.delete(work));
  }
  return findDeployments(db, { id: { in: unfinished.map(({ id }) => id) } });
}

/** Records why a server's unfinished deployments cannot be recovered yet. The caller must hold the server's lock. */
export async function postponeRecovery(db: Transaction, instanceId: string, reason: string): Promise<void> {
  for (const row of await unfinishedRows(db, instanceId)) {
    const data =
      row.keptBy === null
        ? ({ state: 'reverting', outcome: `${whyUnfinished(row)} ${describePendingRevert(reason)}` } as const)
        : { outcome: `${HELD_STEPS_UNFINISHED} ${reason}` };
    await db.deployment.updateMany({ where: { id: row.id }, data });
  }
}
