// Ends the deployments that lost their process or their server: a kept one is finished, any other is reverted.
import type { Deployment } from '@/lib/store/generated/client';
import type { Transaction } from '@/lib/store/store';
import { HELD_STEPS_UNFINISHED, runHeldSteps } from './held-run';
import { findDeployments, type DeploymentRecord } from '../records';
import { stillInPlace } from './restore';
import { revert } from './revert';
import { UNFINISHED, type Site } from '../site';

type Unfinished = Pick<Deployment, 'id' | 'confirmBy' | 'cause' | 'keptBy'>;

export function findUnfinished({ caller, instanceId }: Site): Promise<DeploymentRecord[]> {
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

/** Gives the deployments that were unfinished. It needs the server's turn. */
export async function settle(site: Site): Promise<DeploymentRecord[]> {
  const { db, servers } = site.caller.context;
  const { signal } = servers.stopping;
  const unfinished = await unfinishedRows(db, site.instanceId);
  for (const row of unfinished) {
    if (signal.aborted) break;
    const work =
      row.keptBy === null ? revert(site, row.id, whyUnfinished(row)) : runHeldSteps(site, row.id, { signal });
    servers.settling.add(work);
    await work.finally(() => servers.settling.delete(work));
  }
  return findDeployments(db, { id: { in: unfinished.map(({ id }) => id) } });
}

/** Says what keeps the console from settling a server. It needs the server's turn. */
export async function postponeSettling(db: Transaction, instanceId: string, obstacle: string): Promise<void> {
  for (const row of await unfinishedRows(db, instanceId)) {
    const data =
      row.keptBy === null
        ? ({ state: 'reverting', outcome: `${whyUnfinished(row)} ${stillInPlace(obstacle)}` } as const)
        : { outcome: `${HELD_STEPS_UNFINISHED} ${obstacle}` };
    await db.deployment.updateMany({ where: { id: row.id }, data });
  }
}
