// Keeping, reverting and cancelling a deployment that has started.
import { setTimeout as sleep } from 'node:timers/promises';
import * as z from 'zod';
import { audit, type AuditAction } from '../audit/audit';
import { requireRole, type Caller } from '../auth/caller';
import { ServiceError } from '../errors';
import type { RunningDeployment } from '../servers/memory';
import { getDeployment, type DeploymentRecord } from './records';
import { HELD_STEPS_UNFINISHED } from './run/held-steps';
import { ifServerUnlocked } from './run/lock';

/** Building an index may take minutes, and a request should not wait that long. */
const MAX_WAIT_MS = 5000;

export const decisionBody = z.object({ keep: z.boolean() });

function waitBrieflyForEnd({ ended }: RunningDeployment): Promise<unknown> {
  return Promise.race([ended, sleep(MAX_WAIT_MS, undefined, { ref: false })]);
}

function runsElsewhereError(id: number): ServiceError {
  return new ServiceError(
    'conflict',
    `Deployment ${id} does not run in this console. If a command started it, answer or press Ctrl+C in its terminal. If its process has ended, it is taken back when the server can be reached.`,
  );
}

/** Updates only the record, and only if its state has not changed since it was read. */
function updateIfUnchanged(
  caller: Caller,
  { id, state, workspaceId }: DeploymentRecord,
  action: AuditAction,
  data: Pick<DeploymentRecord, 'state' | 'outcome'>,
): Promise<void> {
  return caller.context.db.$transaction(async (tx) => {
    const { count } = await tx.deployment.updateMany({ where: { id, state }, data });
    if (count > 0) await audit(tx, caller, { action, target: `deployment ${id}`, workspaceId });
  });
}

/** Keeps or reverts a deployment that awaits confirmation, or keeps one that needs attention as it is. */
export async function decideDeployment(
  caller: Caller,
  id: number,
  { keep }: z.infer<typeof decisionBody>,
): Promise<DeploymentRecord> {
  requireRole(caller, 'admin');
  const running = caller.context.servers.deployments.get(id);
  const seen = await getDeployment(caller, id);
  const awaitsConfirmation = seen.state === 'unconfirmed';
  if (awaitsConfirmation) {
    if (!running) throw runsElsewhereError(id);
    running.decide({ keep, by: caller.account, address: caller.address });
    await (keep ? waitBrieflyForEnd(running) : running.ended);
  } else if (keep && seen.state === 'stuck') {
    const outcome = `${seen.outcome} ${caller.account.username} kept it as it is.`;
    await updateIfUnchanged(caller, seen, 'deployment.keep', { state: 'kept', outcome });
  }
  const record = await getDeployment(caller, id);
  const isKept = record.keptBy !== undefined || record.state === 'applied' || record.state === 'kept';
  if (keep ? isKept : !isKept && (awaitsConfirmation || record.state === 'reverted')) return record;
  throw new ServiceError('conflict', `Deployment ${id} does not await confirmation. ${record.outcome}`);
}

/** Abandons the held steps of a kept deployment that is waiting for its server. */
async function abandonHeldSteps(caller: Caller, seen: DeploymentRecord, why: string): Promise<void> {
  const { instanceId } = await caller.context.db.deployment.findUniqueOrThrow({
    where: { id: seen.id },
    select: { instanceId: true },
  });
  const data = { state: 'stuck', outcome: `${HELD_STEPS_UNFINISHED} ${why}` } as const;
  if (instanceId !== null && seen.keptBy !== undefined)
    await ifServerUnlocked({ caller, instanceId }, () =>
      updateIfUnchanged(caller, seen, 'deployment.cancel', data),
    );
}

/** Stops a deployment, and undoes what is not kept yet. The returned record says how far that got. */
export async function cancelDeployment(caller: Caller, id: number): Promise<DeploymentRecord> {
  requireRole(caller, 'admin');
  const { db, servers } = caller.context;
  const running = servers.deployments.get(id);
  const seen = await getDeployment(caller, id);
  if (seen.state !== 'applying' && seen.state !== 'unconfirmed')
    throw new ServiceError('conflict', `Deployment ${id} is not being applied any more. ${seen.outcome}`);
  const why = `${caller.account.username} cancelled it.`;
  if (running) {
    running.cancel(why);
    const { workspaceId } = seen;
    await audit(db, caller, { action: 'deployment.cancel', target: `deployment ${id}`, workspaceId });
    await waitBrieflyForEnd(running);
  } else await abandonHeldSteps(caller, seen, why);
  const record = await getDeployment(caller, id);
  if (!running && record.state === seen.state) throw runsElsewhereError(id);
  return record;
}
